package syntax

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// dump spells out a tree, less what nothing reads. An item without an alias shows the name that the marker gives it.
func dump(out *strings.Builder, s *source, v reflect.Value) {
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		if !v.IsNil() {
			dump(out, s, v.Elem())
		}
	case reflect.Slice:
		for i := range v.Len() {
			out.WriteString(" ")
			dump(out, s, v.Index(i))
		}
	case reflect.Struct:
		out.WriteString(v.Type().Name() + "{")
		for i := range v.NumField() {
			switch name := v.Type().Field(i).Name; name {
			case "Auth", "InputExpression", "StartParsePos", "EndParsePos":
			default:
				out.WriteString(" " + name + ":")
				dump(out, s, v.Field(i))
			}
		}
		if v.Type() == reflect.TypeFor[sqlparser.Select]() {
			for _, item := range v.Interface().(sqlparser.Select).SelectExprs {
				if item, ok := item.(*sqlparser.AliasedExpr); ok {
					(&marker{source: s}).name(item)
					out.WriteString(" named " + item.InputExpression)
				}
			}
		}
		out.WriteString("}")
	default:
		fmt.Fprint(out, v)
	}
}

// agreesWithGrammar reports whether the plain parser takes the text. If so, its tree must be the grammar's.
func agreesWithGrammar(t *testing.T, text string, d Dialect) bool {
	s := &source{dialect: d}
	if _, err := s.read(text, &Params{}); err != nil || len(s.tokens) == 0 {
		return false
	}
	s.rewrite()
	plain := s.parsePlain()
	if plain == nil {
		return false
	}
	var got, want strings.Builder
	dump(&got, s, reflect.ValueOf(plain))
	full, _, err := s.parse()
	if err != nil {
		t.Errorf("%s\nthe grammar says: %v", text, err)
	} else if dump(&want, s, reflect.ValueOf(full)); got.String() != want.String() {
		t.Errorf("%s\n got: %s\nwant: %s", text, &got, &want)
	}
	return true
}

var plainStatements = []string{
	"SELECT a FROM t WHERE id = 7",
	"select distinct `t` . `a` , count ( * ) , Max ( t . b ) as m , * from d . t x where a <> ? and ( b is not null or c <=> 1.5e3 ) limit ? offset ?",
	"SELECT a + 1 - b , 'it''s' , \"\" , NULL , TRUE , .5 , a = FALSE FROM t AS u WHERE a IN ( 1 , ? ) OR b LIKE 'x%' ORDER BY a DESC , t . b ASC , c FOR UPDATE",
	"SELECT * FROM t WHERE a BETWEEN 1 AND b + 2 AND c IS NULL AND d >= 007 LIMIT 1",
	"UPDATE t SET a = a + 1 , t . b = ? WHERE id != ?",
	"DELETE FROM d . t WHERE a < 3 /* why */",
	"INSERT INTO t ( a , `b c` ) VALUES ( 1 , ? ) , ( 2 , 'x' )",
}

func TestPlainParserGivesTheGrammarsTree(t *testing.T) {
	var vocabulary []string
	for _, statement := range plainStatements {
		if vocabulary = append(vocabulary, strings.Fields(statement)...); !agreesWithGrammar(t, statement, Dialect{}) {
			t.Errorf("declined: %s", statement)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 30_000 {
		words := strings.Fields(plainStatements[random.IntN(len(plainStatements))])
		for range 1 + random.IntN(2) {
			at, other := random.IntN(len(words)), []string{vocabulary[random.IntN(len(vocabulary))]}
			words = slices.Replace(words, at, at+random.IntN(2), other[:random.IntN(2)]...)
		}
		agreesWithGrammar(t, strings.Join(words, " "), Dialect{ansiQuotes: random.IntN(2) == 0})
	}
}

func TestPlainParserReadsKeywordsAsTheGrammarDoes(t *testing.T) {
	words := slices.Concat(slices.Collect(maps.Keys(otherKeywords())), []string{"_utf8mb4", "sql_cache", "Dual", "`DUAL`", "`@a`", "``", "count"})
	for id := range 1000 {
		words = append(words, sqlparser.KeywordString(sqlparser.LEX_ERROR+id))
	}
	for _, word := range words {
		for _, form := range []string{
			"SELECT # FROM t", "SELECT # - 1 FROM t", "SELECT a AS # FROM t", "SELECT t.#, #.a FROM t", "SELECT MAX(#) FROM t", "SELECT a FROM #",
			"SELECT a FROM t #", "SELECT a FROM t AS # WHERE # = 1", "SELECT a FROM #.# ORDER BY # LIMIT 1", "SELECT a FROM t WHERE a IN (#) OR a = #",
			"UPDATE # SET # = #", "UPDATE t # SET a = 1", "DELETE FROM # WHERE #", "INSERT INTO # (#) VALUES (1)",
		} {
			agreesWithGrammar(t, strings.ReplaceAll(form, "#", word), Dialect{})
		}
	}
}

func FuzzPlainParser(f *testing.F) {
	for _, statement := range plainStatements {
		f.Add(statement, false)
	}
	f.Fuzz(func(t *testing.T, text string, ansi bool) {
		agreesWithGrammar(t, text, Dialect{ansiQuotes: ansi, pipesAsConcat: ansi, noBackslashEscapes: ansi})
	})
}
