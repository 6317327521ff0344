// Input limits, well above realistic sizes. Input that exceeds them is rejected, because it would take too long or
// overflow the stack.

/** The maximum length of a file in UTF-16 code units. */
export const MAX_FILE_LENGTH = 8_000_000;

/** The maximum nesting depth of a formula. Every analysis recurses over terms. */
export const MAX_NESTING = 600;

/**
 * The maximum nesting depth of parentheses in a script. Tools generate long chains of `let`, which are read without
 * recursion.
 */
export const MAX_SCRIPT_NESTING = 20_000;

/**
 * The maximum number of distinct nodes in the body of a definition with parameters. Each use copies the body, so each
 * link in a chain of definitions can double the count.
 */
export const MAX_DEFINITION_NODES = 100_000;

/** The `treeSize` above which `MAX_QUANTIFIED_OCCURRENCES` applies. */
export const MAX_UNCHECKED_TREE_SIZE = 200_000;

/**
 * The maximum number of occurrences of quantified subformulas in an SMT-LIB term. Clausification copies a shared
 * subformula at each occurrence.
 */
export const MAX_QUANTIFIED_OCCURRENCES = 2000;

/** The maximum length of a numeral. Exact arithmetic takes time quadratic in this length. */
export const MAX_DIGITS = 10_000;
