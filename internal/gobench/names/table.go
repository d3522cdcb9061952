package names

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
)

// A Table is candidates that have sizes in common.
type Table struct {
	Name       string
	Group      string
	Candidates []string
	Cells      []Cell

	SizeName string        // such as n
	Unit     string        // of the sizes, if the names say
	Slice    *result.Slice // if another number makes it one row of a map

	// K is what that suffix is taken for: 1000 or 1024.
	K int

	roles string // a clause that says which parts are the candidate and the size
}

// A Cell is one benchmark of a table.
type Cell struct {
	Name      string
	Candidate int

	// AnySize is the pattern for go test -bench that matches the name with any size in it.
	AnySize string

	number number
}

// Size returns that of a cell, given what K stands for.
func (c Cell) Size(k int) int { return c.number.value(k) }

// CellsOf returns those of one candidate.
func (t *Table) CellsOf(candidate int) []Cell {
	return slices.DeleteFunc(slices.Clone(t.Cells), func(c Cell) bool { return c.Candidate != candidate })
}

// Assumed returns a sentence on how the names were read.
func (t *Table) Assumed() string {
	if slices.ContainsFunc(t.Cells, func(c Cell) bool { return c.Size(1000) != c.Size(1024) }) {
		return fmt.Sprintf("Taking %s, with K for %d.", t.roles, t.K)
	}
	return "Taking " + t.roles + "."
}

// tables returns those in which two candidates have a size in common.
func (f family) tables(r roles) (tables []*Table) {
	sizes := f.withRestatements(r.size)
	within := slices.Concat(sizes, f.withRestatements(r.candidate))
	rows := slices.DeleteFunc(f.options(true, f.meritAsSize), func(c int) bool { return slices.Contains(within, c) })
	var parts []family
	for _, name := range f {
		at := slices.IndexFunc(parts, func(p family) bool { return p[0].others(within...) == name.others(within...) })
		if at < 0 {
			at, parts = len(parts), append(parts, nil)
		}
		parts[at] = append(parts[at], name)
	}
	for _, names := range parts {
		t := names.table(r, sizes)
		t.Name = cmp.Or(names[0].title(within...), strings.Join(t.Candidates, " or "))
		if len(rows) > 0 {
			row := rows[len(rows)-1]
			t.Slice = &result.Slice{
				Map:   cmp.Or(names[0].title(append(within, row)...), strings.Join(t.Candidates, " or ")),
				Name:  cmp.Or(f.key(row), "m"),
				Value: names.first(row).number.value(likelyK(f.numbers(row))),
			}
		}
		if t.hasRivals() {
			tables = append(tables, t)
		}
	}
	return inOrderOfRows(tables)
}

func (f family) numbers(column int) (all []number) {
	for _, name := range f {
		all = append(all, name.parts[column].number)
	}
	return all
}

// table returns that of names which differ only in their roles. sizes has the columns that change with the size.
func (f family) table(r roles, sizes []int) *Table {
	t := &Table{
		Group:    f[0].Group,
		SizeName: cmp.Or(f.key(r.size), "n"),
		Unit:     unitOf(f.key(r.size), f.numbers(r.size)),
		K:        likelyK(f.numbers(r.size)),
		roles:    fmt.Sprintf("%s as the candidate and %s as the size", f.describe(r.candidate), f.describe(r.size)),
	}
	if f.first(r.size).sides != "" {
		t.Unit = ""
	}
	if f.first(r.candidate).isNumber {
		f = slices.Clone(f)
		value := func(p parsed) int { return p.parts[r.candidate].number.value(t.K) }
		slices.SortStableFunc(f, func(a, b parsed) int { return cmp.Compare(value(a), value(b)) })
	}
	for _, name := range f {
		candidate := name.parts[r.candidate]
		label := cmp.Or(candidate.text, "plain")
		if candidate.isNumber {
			label = candidate.label()
		}
		if !slices.Contains(t.Candidates, label) {
			t.Candidates = append(t.Candidates, label)
		}
		cell := Cell{name.Text, slices.Index(t.Candidates, label), name.withAnySize(sizes), name.parts[r.size].number}
		isTwin := func(c Cell) bool { return c.Candidate == cell.Candidate && c.Size(t.K) == cell.Size(t.K) }
		if !slices.ContainsFunc(t.Cells, isTwin) {
			t.Cells = append(t.Cells, cell)
		}
	}
	return t
}

func unitOf(key string, sizes []number) string {
	switch key = strings.ToLower(key); {
	case slices.ContainsFunc(sizes, func(n number) bool { return n.isBytes }) || key == "byte":
		return "bytes"
	case key == "n" || key == "count":
		return "elements"
	case len(key) > 2 && strings.HasSuffix(key, "s"):
		return key
	}
	return ""
}

// title joins the parts of a name but for some columns.
func (p parsed) title(without ...int) string {
	var title strings.Builder
	level := 0
	for column, part := range p.parts {
		if slices.Contains(without, column) || part.text == "" {
			continue
		}
		if title.Len() > 0 && (part.level > level || level > 0 || part.isNumber) {
			title.WriteString("/")
		}
		title.WriteString(part.label())
		level = part.level
	}
	return title.String()
}

func (p parsed) withAnySize(sizes []int) string {
	if p.Fields != nil {
		return ""
	}
	var pattern strings.Builder
	from := 0
	for _, column := range sizes {
		if part := p.parts[column]; part.isNumber {
			pattern.WriteString(regexp.QuoteMeta(p.Text[from:part.start]) + numberPattern)
			from = part.end
		}
	}
	pattern.WriteString(regexp.QuoteMeta(p.Text[from:]))
	return "^" + strings.ReplaceAll(pattern.String(), "/", "$/^") + "$"
}

func (t *Table) hasRivals() bool {
	seen := map[int]bool{}
	for _, cell := range t.Cells {
		if seen[cell.Size(t.K)] {
			return true
		}
		seen[cell.Size(t.K)] = true
	}
	return false
}

// inOrderOfRows puts the rows of each map together, in the order of their numbers.
func inOrderOfRows(tables []*Table) []*Table {
	if len(tables) == 0 || tables[0].Slice == nil {
		return tables
	}
	place := func(t *Table) int {
		return slices.IndexFunc(tables, func(other *Table) bool { return other.Slice.Map == t.Slice.Map })
	}
	return slices.SortedStableFunc(slices.Values(tables), func(a, b *Table) int {
		return cmp.Or(place(a)-place(b), cmp.Compare(a.Slice.Value, b.Slice.Value))
	})
}

// nameApart puts their groups in the names of tables if they have several, and numbers those that are still alike.
func (a *Arrangement) nameApart() {
	hasGroups := slices.ContainsFunc(a.Tables, func(t *Table) bool { return t.Group != a.Tables[0].Group })
	seen := map[string]int{}
	for _, t := range a.Tables {
		suffix := ""
		if hasGroups && t.Group != "" {
			suffix = " (" + t.Group + ")"
		}
		if seen[t.Name+suffix]++; seen[t.Name+suffix] > 1 {
			suffix += fmt.Sprint(" #", seen[t.Name+suffix])
		}
		if t.Name += suffix; t.Slice != nil {
			t.Slice.Map += suffix
		}
	}
}
