package verdict

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/record"
)

// Caveats returns what a reader must know before trusting the outcome of a run of the gate, in a few words each.
func (r Report) Caveats() (all []string) {
	h := r.Header
	if h == nil {
		return nil
	}
	add := func(applies bool, text string, args ...string) {
		if applies {
			all = append(all, strings.Replace(text, "%s", strings.Join(args, ", "), 1))
		}
	}
	all = slices.Clone(h.ShardFaults)
	add(h.Shard != nil, "this is only %s, and --join gives the verdict on all", h.Shard.String())
	add(h.Ending == record.ByDeadline, "the deadline ended the run")
	add(h.Ending == record.BySignal, "the run was interrupted")
	add(r.comparesNothing(), "nothing could be compared")
	add(len(r.renamed()) > 0, "the names below %s differ between the sides, so they were not compared", r.renamed()...)
	ranNoChange := h.Changed > 0 && len(h.Unmeasured) == h.Changed && h.Shard == nil
	add(ranNoChange && !r.comparesNothing(), "%s", UnmeasuredTitle(h.Gaps))
	add(len(h.EditedRules) > 0, "the change edits the rules in %s", h.EditedRules...)
	add(len(h.Skipped) > 0, "%s skipped", counted(len(h.Skipped), "benchmark was", "benchmarks were"))
	add(h.SlowPath != "", "the slow path was used, which %s", h.SlowPath)
	doubted := len(slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return len(row.Doubts) == 0 }))
	add(doubted > 0, "%s in doubt", counted(doubted, "benchmark is", "benchmarks are"))
	return all
}

// ShardError says why the shards that were joined are not one whole run, or is nil.
func (r Report) ShardError() error {
	if r.Header == nil || len(r.Header.ShardFaults) == 0 {
		return nil
	}
	return errors.New(strings.Join(r.Header.ShardFaults, "\n"))
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

// UnmeasuredTitle says how many of the changed functions no benchmark ran, or is "" if there are none.
func UnmeasuredTitle(g record.Gaps) string {
	var title string
	switch unrun := len(g.Unmeasured); {
	case g.Tracing == record.NotTraced:
		return "it is not known here which of the changed functions the benchmarks ran"
	case unrun == 0:
		return ""
	case g.Changed == 1:
		title = "no benchmark ran the changed function"
	case unrun == g.Changed:
		title = fmt.Sprintf("no benchmark ran any of the %d changed functions", g.Changed)
	default:
		title = fmt.Sprintf("no benchmark ran %d of the %d changed functions", unrun, g.Changed)
	}
	if g.Tracing == record.PartlyTraced {
		title += ", as far as there was time to see"
	}
	return title
}

// comparesNothing reports whether a run of the gate has neither measured any benchmark, nor shown that it need not.
func (r Report) comparesNothing() bool {
	measured, spared := countWays(r.Rows)
	return r.Header != nil && r.Header.Shard == nil && measured+spared == 0
}

// renamed returns the top-level benchmarks that have both lost and gained sub-benchmarks, as when a name holds a size
// that the changed code computes. A regression could hide there.
func (r Report) renamed() (tops []string) {
	type top struct{ pkg, name string }
	isAdded := map[top]bool{}
	for _, v := range []Verdict{Added, Removed} {
		for _, row := range r.Rows {
			name, _, isBelow := strings.Cut(row.Name, "/")
			if r.Header == nil || row.Verdict != v || !isBelow || row.Old.Samples+row.New.Samples > 0 {
				continue
			}
			if v == Added {
				isAdded[top{row.Package, name}] = true
			} else if isAdded[top{row.Package, name}] && !slices.Contains(tops, name) {
				tops = append(tops, name)
			}
		}
	}
	return tops
}
