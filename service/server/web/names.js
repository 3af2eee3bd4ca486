// The names in class files, as Java programmers write them. What cannot be parsed is left as it is.

/** @type {Record<string, string>} */
const PRIMITIVES = {
  B: "byte",
  C: "char",
  D: "double",
  F: "float",
  I: "int",
  J: "long",
  S: "short",
  V: "void",
  Z: "boolean",
};

/** @param {string} name */
export function dotted(name) {
  return name.replaceAll("/", ".");
}

/** @param {string} name */
export function simpleName(name) {
  return name.slice(name.lastIndexOf("/") + 1) || name;
}

/**
 * The types in a run of descriptors.
 * @param {string} text
 */
function typesIn(text) {
  const parts = [...text.matchAll(/(\[*)(?:L([^;]+);|([BCDFIJSVZ]))/gy)];
  if (parts.reduce((sum, [all]) => sum + all.length, 0) !== text.length) return undefined;
  return parts.map(
    ([, depth, name, letter]) => (name ? simpleName(name) : PRIMITIVES[letter]) + "[]".repeat(depth.length),
  );
}

/**
 * `run(I[J)V` as `run(int, long[])` and `void`.
 * @param {string} method
 * @returns {{ call: string, result?: string }}
 */
export function signature(method) {
  const [open, close] = [method.lastIndexOf("("), method.lastIndexOf(")")];
  const [given, results] = [typesIn(method.slice(open + 1, close)), typesIn(method.slice(close + 1))];
  if (open < 1 || close < open || !given || results?.length !== 1) return { call: method };
  return { call: `${method.slice(0, open)}(${given.join(", ")})`, result: results[0] };
}

/**
 * An instruction without packages and result types: `invokevirtual String.length()`.
 * @param {string} text
 */
export function shortInstruction(text) {
  const [opcode, ...rest] = text.split(" ");
  const [operand = ""] = rest.filter((it) => it !== "interface");
  const member = (/** @type {string} */ path) => path.split("/").slice(-2).join(".");
  // Quotes mean an odd name or a string, in which a slash or a space may be anything.
  if (/["']/.test(text)) return text;
  if (/^(get|put)(field|static)$/.test(opcode)) return `${opcode} ${member(operand)}`;
  if (opcode.startsWith("invoke") && operand.includes("(")) {
    const open = operand.indexOf("(");
    return `${opcode} ${signature(member(operand.slice(0, open)) + operand.slice(open)).call}`;
  }
  if (!/^(new|anewarray|checkcast|instanceof)$/.test(opcode)) return text;
  return `${opcode} ${operand.startsWith("[") ? (typesIn(operand)?.[0] ?? operand) : simpleName(operand)}`;
}

/** @param {Api.Verification} verification */
export function titleOf({ name, id }) {
  return name || `Submission ${id.slice(0, 8)}`;
}

/** @param {string} platform */
export function platformName(platform) {
  return platform.replace(/^java-(?=\d+$)/, "Java ");
}
