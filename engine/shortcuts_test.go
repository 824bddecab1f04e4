package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tacitsql/tacit/expression/value"
)

// inFull spells out all that a client can learn from a statement.
func (c client) inFull(text string, params ...value.Value) string {
	stmt, err := c.Prepare(c.t.Context(), text)
	if err != nil {
		return err.Error()
	}
	defer stmt.Close()
	results, err := stmt.Execute(c.t.Context(), params)
	if err != nil {
		return err.Error()
	}
	var out strings.Builder
	for _, column := range results[0].Columns {
		declared := column.Type.SQL
		column.Type = nil
		fmt.Fprintf(&out, "%+v %v\n", column, declared)
	}
	fmt.Fprint(&out, results[0].Rows, c.Warnings(), c.ask("SELECT FOUND_ROWS(), ROW_COUNT()"))
	return out.String()
}

// A WITH clause sends a query through the whole grammar, go-mysql-server's binder and the planner.
func TestShortcutsChangeNoAnswer(t *testing.T) {
	c := open(t)
	c.run(`CREATE TABLE Items (id INT AUTO_INCREMENT PRIMARY KEY, Code CHAR(4) UNIQUE, a TINYINT UNSIGNED, b VARBINARY(3), e ENUM('x','y'),
			at TIMESTAMP(3) NULL, j JSON, UNIQUE (a, b), KEY ((a + 1)));
		INSERT Items VALUES (1, 'ab', 1, 'k', 'y', '2020-01-02 03:04:05.678', '[1]'), (2, '1', 255, 'K', NULL, NULL, NULL), (3, NULL, 1, NULL, 'x', NULL, '2');
		CREATE TABLE keyless (id INT UNIQUE, Code VARCHAR(4) COLLATE utf8mb4_bin UNIQUE, a INT, b TEXT, e INT);
		INSERT keyless SELECT id, Code, a, b, e FROM Items;
		SET time_zone = '+02:00'`)
	lists := []string{"*", "CODE, id AS n, e", "DISTINCT a", "a AS id, id AS a", "COUNT(*), MAX(e), SUM(Code) AS s", "a + 1, 'id', @v, UPPER(code)", "x.*, test.items.a", "x.*", "id, COUNT(*)", "SUM(COUNT(*))", "absent"}
	tables := []string{"items", "test.Items AS x", "keyless"}
	conditions := []string{
		"id = 1", "id = 4", "id = ?", "id = 3000000000", "id = '1x'", "id = TRUE", "x.id = 2", "code = 'AB'", "code = 'ab '", "code = 1", "code = ?",
		"code = NULL", "code = _latin1'AB'", "b = 'k' AND a = 1", "a = 255 AND b = 'k'", "a = 1 AND a = 1", "id > 1", "MAX(id) = 1",
	}
	endings := []string{"", "LIMIT 1", "LIMIT 0", "LIMIT 1 OFFSET 1", "ORDER BY id DESC LIMIT 2 OFFSET 0", "ORDER BY a, Code DESC", "ORDER BY absent", "FOR UPDATE"}
	for i := range len(lists) * len(conditions) * len(endings) {
		list, condition, ending := lists[i%len(lists)], conditions[i/len(lists)%len(conditions)], endings[i/len(lists)/len(conditions)]
		for _, table := range tables {
			query, params := fmt.Sprintf("SELECT %s FROM %s WHERE %s %s", list, table, condition, ending), []value.Value(nil)
			if strings.Contains(query, "?") {
				params = append(params, []value.Value{value.NewInt(2), value.NewString("1"), value.NewUint(1), {}}[i%4])
			}
			if short, long := c.inFull(query, params...), c.inFull("WITH unused AS (SELECT 1) "+query, params...); short != long {
				t.Fatalf("%s %v\n got: %s\nwant: %s", query, params, short, long)
			}
		}
	}
}
