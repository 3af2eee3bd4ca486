<?xml version="1.0" encoding="UTF-8"?>
{%- let failures = self.count("failure") %}
{%- let errors = self.count("error") %}
<testsuites name="classgate" tests="{{ cases.len() }}" failures="{{ failures }}" errors="{{ errors }}" time="0">
  <testsuite name="classgate" tests="{{ cases.len() }}" failures="{{ failures }}" errors="{{ errors }}" skipped="{{ self.count("skipped") }}" time="0">
    <properties>
      {%- for (name, value) in properties %}
      <property name="{{ name }}" value="{{ value }}"/>
      {%- endfor %}
    </properties>
    {%- for case in cases %}
    <testcase classname="{{ case.class }}" name="{{ case.name }}" time="0"
      {%- if let Some(element) = case.element %}>
      <{{ element }} message="{{ case.message }}"{% if case.has_type() %} type="{{ case.rule }}"{% endif %}>{{ case.text }}</{{ element }}>
    </testcase>
      {%- else if !case.text.is_empty() %}>
      <system-out>{{ case.text }}</system-out>
    </testcase>
      {%- else %}/>
      {%- endif %}
    {%- endfor %}
  </testsuite>
</testsuites>
