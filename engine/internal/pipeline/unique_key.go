package pipeline

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/tacitsql/tacit/engine/internal/syntax"
	"github.com/tacitsql/tacit/expression/collation"
	"github.com/tacitsql/tacit/expression/value"
	"github.com/tacitsql/tacit/storage"
)

// Names tells [Pipeline.UniqueKey] what the two sides of an equality stand for.
type Names interface {
	// Column returns nil for a name that is no column of the table.
	Column(*sqlparser.ColName) *storage.Column
	// Constant returns NULL for anything else. A collation is given only if it does not yield to the column's.
	Constant(sqlparser.Expr) (value.Value, sql.CollationID)
}

// UniqueKey recognizes a condition that is a whole unique key, given in constants that need no conversion. The rule would
// leave it alone and the planner would look it up, so both can be spared, which cost more than the rest of the statement.
// The index is nil for any other condition, and while somebody listens for findings.
func (p *Pipeline) UniqueKey(table *storage.Table, where *sqlparser.Where, names Names) (*storage.Index, []value.Value) {
	if where == nil || p.session.FindingSink() != nil {
		return nil, nil
	}
	terms, ok := syntax.Equalities(where.Expr)
	if !ok {
		return nil, nil
	}
	key := make([]value.Value, len(terms))
	for _, index := range table.Indexes {
		if index.Unique && !index.Invisible && len(index.Parts) == len(terms) && fillKey(key, index, terms, names) {
			return index, key
		}
	}
	return nil, nil
}

func fillKey(key []value.Value, index *storage.Index, terms []syntax.Equality, names Names) bool {
	for i, part := range index.Parts {
		key[i] = value.Value{}
		for _, term := range terms {
			if names.Column(term.Name) == part.Column && part.Prefix == 0 && !syntax.KeepsType(term.Value) {
				v, insisted := names.Constant(term.Value)
				key[i] = asKey(part.Column.Type, v, insisted)
			}
		}
		if key[i].IsNull() {
			return false
		}
	}
	return true
}

// asKey returns a constant as a value of the type, if the two compare in that type whatever the constant's spelling. It is
// NULL otherwise.
func asKey(t *value.Type, v value.Value, insisted sql.CollationID) value.Value {
	switch kind := v.Kind(); {
	case (t.Kind == value.Int || t.Kind == value.Uint) && (kind == value.Int || kind == value.Uint):
		lowest, highest := t.IntRange()
		if value.CompareIntegers(v, value.NewInt(lowest)) >= 0 && value.CompareIntegers(v, value.NewUint(highest)) <= 0 {
			return t.FromWord(v.Uint())
		}
	case t.Kind == value.String && kind == value.String && !v.IsBinary() && collation.IsASCII(v.Text()):
		if insisted == sql.Collation_Unspecified || insisted == t.Collation {
			return t.FromString(v.Text())
		}
	}
	return value.Value{}
}
