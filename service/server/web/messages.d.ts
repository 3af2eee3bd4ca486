// The parts of the messages in proto/ that the page reads, as HTTP's JSON has them.

declare namespace Api {
  type Verdict = "VERDICT_VERIFIED" | "VERDICT_REJECTED" | "VERDICT_UNDECIDED";
  type Severity = "SEVERITY_WARNING" | "SEVERITY_UNDECIDED" | "SEVERITY_ERROR";
  type Ruling = `RULING_${"FAILS" | "WARNS" | "KNOWN" | "WAIVED" | "OPTIONAL" | "IGNORED"}`;
  type Page<Items> = Items & { nextPageToken: string };

  interface Replies {
    whoami: { tenant: string; scope: string; authenticated: boolean };
    platforms: Page<{ platforms: { name: string; release: number; jars: unknown[] }[] }>;
    policies: Page<{ policies: { name: string; version: number }[] }>;
    verifications: Page<{ verifications: Verification[] }>;
    "verifications/{id}": Verification;
    "verifications/{id}/classes": Page<{ classes: ClassResult[] }>;
    "verifications/{id}/findings": Page<{ findings: Finding[] }>;
    "verifications/{id}/types": { methods: MethodType[] };
  }

  interface Problem {
    status: number;
    title: string;
    detail: string;
    reason: string;
  }

  interface Verification {
    id: string;
    name: string;
    submittedAt: string;
    state: `STATE_${"QUEUED" | "RUNNING" | "DONE" | "FAILED"}`;
    classesDone: number;
    error?: Problem;
    verdict?: Verdict;
    decision?: Decision;
    counts?: Counts;
    groups: FindingGroup[];
    inputs: { input: string }[];
    classPath: string[];
    platform: string;
    options?: { engine: string; method: string; link: boolean };
  }

  interface Counts {
    classes: number;
    verified: number;
    rejected: number;
    undecided: number;
    findings: number;
    notLoadable: number;
  }

  interface Decision {
    passed: boolean;
    reason: string;
    policy?: { name: string; version?: number };
  }

  interface FindingGroup {
    id: string;
    rule: string;
    severity: Severity;
    ruling?: Ruling;
    waiverReason?: string;
    title: string;
    advice: string;
    findingCount: number;
    classCount: number;
    examples: Finding[];
  }

  interface Finding {
    rule: string;
    severity: Severity;
    ruling?: Ruling;
    message: string;
    entry: string;
    class: string;
    method?: string;
    offset?: number;
    line?: number;
    instruction?: string;
    explanation?: { message: string; remedy: string; path?: FailingPath };
  }

  interface FailingPath {
    steps: PathStep[];
    omittedSteps: number;
    offset: number;
    message: string;
    origin?: { message: string; offset?: number };
  }

  interface PathStep {
    offset: number;
    frame?: Frame;
    caught: boolean;
  }

  interface ClassResult {
    entry: string;
    class: string;
    verdict: Verdict;
    findings: Finding[];
    findingCount: number;
    sourceFile?: string;
  }

  interface MethodType {
    entry: string;
    class: string;
    method: string;
    inferred: boolean;
    verdict: Verdict;
    findings: Finding[];
    instructions: Instruction[];
    blocks: Block[];
  }

  interface Instruction {
    offset: number;
    instruction: string;
    line?: number;
    frame?: Frame;
    states: Frame[];
    reach: `REACH_${"REACHED" | "UNREACHABLE" | "NOT_REACHED"}`;
  }

  interface Frame {
    stack: string[];
    locals: string[];
    subroutines: { entry: number; touched: number[] }[];
  }

  interface Block {
    offset: number;
    instructionCount: number;
    edges: Edge[];
  }

  interface Edge {
    target: number;
    kind: `EDGE_KIND_${"NEXT" | "JUMP" | "CASE" | "EXCEPTION" | "CALL" | "RETURN"}`;
    label: string;
  }
}
