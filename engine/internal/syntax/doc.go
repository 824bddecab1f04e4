// Package syntax turns SQL text into the syntax tree that the binder reads.
//
//	text → lexer → rewrites → vitess's parser ⇄ repairs → marker → Statement
//
// The lexer reads tokens as MySQL does. Rewrites respell what vitess would misread, lose or refuse; repairs do the same
// for forms that only a failed parse can tell. A respelling that vitess has no words for is a call of a placeholder
// function, whose name starts with "tacit$". The marker then replaces every operator, literal, variable and placeholder
// with a node that binds to Tacit's own expression, so that the binder never compares or converts a value.
//
// The commonest statements need no rewrite, and take a small parser of our own to the same tree.
//
// Column names and stored definitions are cut from the text as it was written, never from the respelled text.
package syntax
