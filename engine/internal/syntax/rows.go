package syntax

import (
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/expression/value"
)

// startsRows reports whether the last token is the VALUES of an INSERT.
func (s *source) startsRows() bool {
	last := len(s.tokens) - 1
	return last > 1 && s.is(last, "VALUES", "VALUE") && s.is(0, "INSERT", "REPLACE") &&
		s.find(0, "VALUES", "VALUE", "SELECT", "SET") == last && !s.is(last-1, ".", "INTO", "IGNORE")
}

// readRows parses the rows of an INSERT if they hold only literals and placeholders, and leaves one token for them. That
// is several times as fast as the grammar. Otherwise it reads nothing.
func (s *source) readRows(l *lexer, params *Params) {
	r := rowReader{lexer: *l, params: params}
	start, rows := l.pos, r.rows()
	if rows == nil {
		*params = Params{}
		return
	}
	*l = r.lexer
	s.tokens = append(s.tokens, token{start: int32(start), end: int32(l.pos), kind: tokenRows})
	s.replace(len(s.tokens)-1, " () ")
	s.rows, s.rowsParams = rows, len(params.Values)
}

// rowReader carves the nodes of many rows out of few allocations.
type rowReader struct {
	lexer
	params   *Params
	cells    []sqlparser.Expr
	literals []rowLiteral
}

// rowLiteral is a cell that has been read to its value. Only [Constant] looks at one.
type rowLiteral struct {
	sqlparser.NullVal // makes it an expression, whose methods only vitess can declare
	value             value.Value
}

func (r *rowReader) rows() sqlparser.Values {
	var rows sqlparser.Values
	var row []sqlparser.Expr
	for {
		if r.symbol() != '(' {
			return nil
		}
		row = row[:0]
		for separator := byte(','); separator != ')'; separator = r.symbol() {
			cell := r.cell()
			if separator != ',' || cell == nil {
				return nil
			}
			row = append(row, cell)
		}
		r.cells = reserve(r.cells, len(row))
		r.cells = append(r.cells, row...)
		rows = append(rows, r.cells[len(r.cells)-len(row):len(r.cells):len(r.cells)])
		if atEnd := r.lexer; r.symbol() != ',' {
			r.lexer = atEnd
			return rows
		}
	}
}

// symbol returns the next token if it is a symbol, and 0 otherwise.
func (r *rowReader) symbol() byte {
	if t := r.next(); t.kind == tokenSymbol {
		return r.text[t.start]
	}
	return 0
}

// cell returns nil for anything but a valid literal or a placeholder.
func (r *rowReader) cell() sqlparser.Expr {
	t, sign := r.next(), ""
	if r.text[t.start:t.end] == "-" {
		t, sign = r.next(), "-"
	}
	var v value.Value
	var err error
	switch text := r.text[t.start:t.end]; {
	case t.kind == tokenInteger || t.kind == tokenFraction:
		v, err = numberValue(sign+text, t.kind == tokenInteger)
	case sign != "":
		return nil
	case t.kind == tokenString:
		v = value.NewString(unquote(text, !r.dialect.noBackslashEscapes))
	case t.kind == tokenHex && text[0] == '0':
		v, err = hexValue(text)
	case t.kind == tokenParameter:
		return r.params.leaf(len(r.params.Values))
	default:
		return keywordCell(text)
	}
	if err != nil {
		return nil
	}
	r.literals = append(reserve(r.literals, 1), rowLiteral{value: v})
	return &r.literals[len(r.literals)-1]
}

func keywordCell(word string) sqlparser.Expr {
	switch {
	case strings.EqualFold(word, "NULL"):
		return &sqlparser.NullVal{}
	case strings.EqualFold(word, "TRUE"):
		return sqlparser.BoolVal(true)
	case strings.EqualFold(word, "FALSE"):
		return sqlparser.BoolVal(false)
	case strings.EqualFold(word, "DEFAULT"):
		return &sqlparser.Default{}
	}
	return nil
}

// reserve returns chunk if it has room for n more elements, and a new, larger chunk otherwise. It copies nothing, because
// earlier elements are pointed to.
func reserve[T any](chunk []T, n int) []T {
	const smallest, largest = 8, 1024
	if cap(chunk)-len(chunk) >= n {
		return chunk
	}
	return make([]T, 0, max(n, min(max(2*cap(chunk), smallest), largest)))
}
