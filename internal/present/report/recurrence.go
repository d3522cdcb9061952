package report

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/recurrence"
)

// Recurrence writes the solution of a recurrence, and its tree unless that is nil.
func Recurrence(w io.Writer, solution recurrence.Solution, tree *recurrence.Tree) error {
	_, err := fmt.Fprintf(w, "T(n) = %s\n%s: %s\n", solution.Bound, solution.Method, solution.Reason)
	if err != nil || tree == nil {
		return err
	}
	if _, err := fmt.Fprintln(w); err != nil {
		return err
	}
	return levels(tree).Text(w)
}

// levels returns a row for each level of a recursion tree, and one for the total.
func levels(tree *recurrence.Tree) *table.Table {
	t := &table.Table{Header: []string{"level", "count", "size", "work"}}
	total := 0.0
	for depth, level := range tree.Levels {
		sizes := span(figure(level.Smallest), figure(level.Largest))
		t.Add(strconv.Itoa(depth), figure(level.Count), sizes, figure(level.Work))
		total += level.Work
	}
	if tree.Complete {
		t.Add("total", "", "", figure(total))
	} else {
		t.Add("…", "", "", "the tree goes on; try a smaller --n")
	}
	return t
}

// figure returns x with at most two decimals and eight digits.
func figure(x float64) string { return fmt.Sprintf("%.8g", math.Round(x*100)/100) }
