package syntax

// The statements that an application sends all day are few in form. This parser gives them the tree that vitess's would,
// in a fifth of the time, and leaves everything else to that: it reports no errors.

import "github.com/dolthub/vitess/go/vt/sqlparser"

// plainParser reads a SELECT, INSERT, UPDATE or DELETE on one table.
type plainParser struct {
	*source
	at           int // the next token
	placeholders int
	declined     bool
}

// parsePlain returns nil for any other statement, and for one that a rewrite has respelled.
func (s *source) parsePlain() sqlparser.Statement {
	if len(s.patches) > min(len(s.rows), 1) { // literal rows are the one patch that is no respelling
		return nil
	}
	p := plainParser{source: s}
	var tree sqlparser.Statement
	switch {
	case p.take("SELECT"):
		tree = p.query()
	case p.take("UPDATE"):
		tree = p.update()
	case p.take("INSERT"):
		tree = p.insert()
	case p.take("DELETE"):
		p.expect("FROM")
		tree = &sqlparser.Delete{TableExprs: sqlparser.TableExprs{&sqlparser.AliasedTableExpr{Expr: p.tableName()}}, Where: p.where()}
	}
	if p.declined || p.at < len(s.tokens) {
		return nil
	}
	return tree
}

// decline skips to the end, where every loop of the parser stops.
func (p *plainParser) decline() { p.declined, p.at = true, len(p.tokens) }

func (p *plainParser) take(spelling string) bool {
	if !p.is(p.at, spelling) {
		return false
	}
	p.at++
	return true
}

func (p *plainParser) expect(spelling string) {
	if !p.take(spelling) {
		p.decline()
	}
}

// atName leaves out the words that vitess may read as an introducer or as an option of SELECT.
func (p *plainParser) atName() bool {
	word := p.spelling(p.at)
	if p.kind(p.at) == tokenQuotedName {
		return len(word) > len("``")
	}
	return p.isName(p.at) && word[0] != '_' && (len(word) < len("SQL_") || word[len("SQL")] != '_' || word[0]|' ' != 's')
}

func (p *plainParser) name() string {
	if !p.atName() {
		p.decline()
		return ""
	}
	p.at++
	return p.value(p.at - 1)
}

func (p *plainParser) tableName() sqlparser.TableName {
	first := sqlparser.NewTableIdent(p.name())
	if p.take(".") {
		return sqlparser.TableName{DbQualifier: first, Name: sqlparser.NewTableIdent(p.name())}
	}
	return sqlparser.TableName{Name: first}
}

func (p *plainParser) table() sqlparser.TableExprs {
	table := &sqlparser.AliasedTableExpr{Expr: p.tableName()}
	if p.take("AS") || p.atName() {
		table.As = sqlparser.NewTableIdent(p.name())
	}
	return sqlparser.TableExprs{table}
}

func (p *plainParser) column() *sqlparser.ColName {
	first := p.name()
	if p.take(".") {
		return &sqlparser.ColName{Qualifier: sqlparser.TableName{Name: sqlparser.NewTableIdent(first)}, Name: sqlparser.NewColIdent(p.name())}
	}
	return &sqlparser.ColName{Name: sqlparser.NewColIdent(first)}
}

func (p *plainParser) where() *sqlparser.Where {
	if !p.take("WHERE") {
		return nil
	}
	return sqlparser.NewWhere(sqlparser.WhereStr, p.condition())
}

func (p *plainParser) query() *sqlparser.Select {
	query := &sqlparser.Select{Lock: &sqlparser.Lock{}}
	query.QueryOpts.Distinct = p.take("DISTINCT")
	for more := true; more; more = p.take(",") {
		query.SelectExprs = append(query.SelectExprs, p.selectItem())
	}
	p.expect("FROM")
	query.From, query.Where = p.table(), p.where()
	if p.take("ORDER") {
		p.expect("BY")
		for more := true; more; more = p.take(",") {
			key := &sqlparser.Order{Expr: p.column(), Direction: sqlparser.AscScr}
			if !p.take("ASC") && p.take("DESC") {
				key.Direction = sqlparser.DescScr
			}
			query.OrderBy = append(query.OrderBy, key)
		}
	}
	if p.take("LIMIT") {
		if query.Limit = (&sqlparser.Limit{Rowcount: p.count()}); p.take("OFFSET") {
			query.Limit.Offset = p.count()
		}
	}
	if p.take("FOR") {
		p.expect("UPDATE")
		query.Lock.Type = sqlparser.ForUpdateStr
	}
	return query
}

func (p *plainParser) selectItem() sqlparser.SelectExpr {
	if p.take("*") {
		return &sqlparser.StarExpr{}
	}
	first := p.at
	item := &sqlparser.AliasedExpr{Expr: p.condition()}
	if p.take("AS") {
		item.As = sqlparser.NewColIdent(p.name())
	} else if !p.declined { // vitess counts offsets from 1
		item.StartParsePos, item.EndParsePos = int(p.tokens[first].at)+1, int(p.tokens[p.at-1].end)+1
	}
	return item
}

func (p *plainParser) count() sqlparser.Expr {
	if kind := p.kind(p.at); kind != tokenInteger && kind != tokenParameter {
		p.decline()
	}
	return p.operand()
}

func (p *plainParser) update() *sqlparser.Update {
	update := &sqlparser.Update{TableExprs: p.table()}
	p.expect("SET")
	for more := true; more; more = p.take(",") {
		name := p.column()
		p.expect("=")
		update.Exprs = append(update.Exprs, &sqlparser.AssignmentExpr{Name: name, Expr: p.condition()})
	}
	update.Where = p.where()
	return update
}

// insert takes only the rows that readRows has read. The marker puts them in.
func (p *plainParser) insert() *sqlparser.Insert {
	p.expect("INTO")
	insert := &sqlparser.Insert{Action: sqlparser.InsertStr, Table: p.tableName(), Rows: &sqlparser.AliasedValues{Values: sqlparser.Values{{}}}}
	if p.take("(") {
		for more := true; more; more = p.take(",") {
			insert.Columns = append(insert.Columns, sqlparser.NewColIdent(p.name()))
		}
		p.expect(")")
	}
	if p.expect("VALUES"); p.kind(p.at) != tokenRows {
		p.decline()
	}
	p.at++
	return insert
}
