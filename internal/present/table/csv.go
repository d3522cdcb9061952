package table

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// CSV writes comma-separated values.
func (t *Table) CSV(w io.Writer) error { return csv.NewWriter(w).WriteAll(t.escaped(noFormula)) }

// noFormula keeps a spreadsheet from taking s for a formula.
func noFormula(s string) string {
	s = Plain(s)
	if startsLikeFormula(s) && !isDecimal(s) {
		return "'" + s
	}
	return s
}

func startsLikeFormula(s string) bool {
	return strings.IndexAny(strings.TrimSpace(s), "=+-@") == 0
}

// isDecimal reports whether a spreadsheet reads s as a number. Go also reads Inf, NaN and
// hexadecimal, each of which has one of the letters refused here.
func isDecimal(s string) bool {
	_, err := strconv.ParseFloat(s, 64)
	return err == nil && !strings.ContainsAny(s, "iInNxX")
}
