<?xml version="1.0" encoding="UTF-8"?>
<!-- `mvn verify` fails unless classgate, from the PATH, verifies the jar. Take the plugin into your own build. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>com.example</groupId>
  <artifactId>shop</artifactId>
  <version>1.0</version>

  <properties>
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>classgate</id>
            <!-- After `package`, and so after shading and obfuscation. -->
            <phase>verify</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>classgate</executable>
              <classpathScope>compile</classpathScope>
              <arguments>
                <argument>verify</argument>
                <argument>${project.build.directory}/${project.build.finalName}.jar</argument>
                <argument>--target=${maven.compiler.target}</argument>
                <argument>--classpath</argument>
                <classpath/>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
