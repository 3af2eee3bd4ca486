// The page's limits. Each bounds what the browser holds or draws; the downloads have everything.

/** The characters of one text. A name in a class file may have 65,535. */
export const TEXT_CHARACTERS = 2000;
/** The rows that a list adds at a time. */
export const LIST_ROWS = 100;
/** The findings that are shown in full at a time, above a class or a method. */
export const SHOWN_FINDINGS = 3;
/** Up to this many classes are fetched and searched in the browser. More are searched by the server, by prefix. */
export const SEARCHED_CLASSES = 100_000;
/** The instructions of a listing that are on the page at once. */
export const LISTING_ROWS = 400;
/** The values of a stack or the changed locals in one row of a listing. The row opens to show them all. */
export const ROW_SLOTS = 6;
/** The model checker's states that are shown at one instruction. */
export const SHOWN_STATES = 8;
/** The blocks of a graph that is drawn, and the rows that its edges pass in all. */
export const GRAPH_BLOCKS = 1500;
export const GRAPH_CELLS = 30_000;
/** The lines of a block in a graph, and the characters of each. */
export const BLOCK_LINES = 10;
export const BLOCK_CHARACTERS = 40;
/** How often work in progress is asked about, and how many failures in a row end the asking. */
export const POLL_MILLISECONDS = 400;
export const POLL_FAILURES = 10;
