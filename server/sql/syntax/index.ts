/** SQL text to trees, and trees back to text. Nothing here knows what a name refers to. */
export type * from './ast/account.js';
export type * from './ast/expression.js';
export type * from './ast/program.js';
export type * from './ast/query.js';
export type * from './ast/schema.js';
export type * from './ast/session.js';
export type * from './ast/show.js';
export type * from './ast/statement.js';
export type * from './ast/type.js';
export type * from './ast/write.js';
export { DEFAULT_SYNTAX, Lexer, type SyntaxMode } from './lexer.js';
export { parseExpression, parseQuery, parseStatement } from './parse.js';
export { printExpression, printQuery, printRenamed } from './print/query.js';
export { quoteName, quoteNames, words, quoteString } from './print/quote.js';
export { RESERVED_WORDS } from './reserved.js';
export { childExpressions } from './walk.js';
