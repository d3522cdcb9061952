package shard

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/record"
)

// A Part is what one folder holds: the record of a shard, or why it has none.
type Part struct {
	Folder string
	Record *record.Record
	Err    error
}

// misfit says how a shard differs from one of another run, or is "".
func misfit(r, others *record.Record) string {
	switch {
	case !r.Matches(others.Header):
		return fmt.Sprintf("is of %s, and the others of %s", r.Describe(), others.Describe())
	case r.OS != others.OS || r.Arch != others.Arch:
		return fmt.Sprintf("is from %s/%s, and the others from %s/%s", r.OS, r.Arch, others.OS, others.Arch)
	case r.Selection != others.Selection || r.Shard.Plan != others.Shard.Plan:
		return "has another split of the benchmarks than the others; " +
			"give all the same N, packages, --bench, --skip and --balance"
	case r.Shard.Rules != others.Shard.Rules:
		return "has other rules than the others; give all the same flags"
	}
	return ""
}

// Join makes one record of the parts that belong together, and returns those. If they are not exactly the shards of one
// run, its header says what is wrong, and so it can never pass.
func Join(parts []Part) (*record.Record, []Part, error) {
	kept, faults := sortOut(parts)
	if len(kept) == 0 {
		return nil, nil, errors.New("there is no shard to join: " + strings.Join(faults, "; "))
	}
	var records []*record.Record
	for _, p := range kept {
		records = append(records, p.Record)
	}
	joined, err := record.Join(records[0], records[1:]...)
	if err != nil {
		return nil, nil, err
	}
	joined.Shard, joined.Gaps = nil, joinGaps(records)
	joined.ShardFaults = slices.Concat(faults, missing(kept))
	joined.Benchmarks = append(joined.Benchmarks, untaken(joined, records)...)
	for _, r := range records {
		joined.SlowPath, joined.EmptyLoop = cmp.Or(joined.SlowPath, r.SlowPath), min(joined.EmptyLoop, r.EmptyLoop)
	}
	slices.SortStableFunc(joined.Benchmarks, func(a, b *record.Benchmark) int {
		return cmp.Or(cmp.Compare(a.Package, b.Package), cmp.Compare(a.Name, b.Name))
	})
	return joined, kept, nil
}

// sortOut keeps one of each shard of the run that most parts are from.
func sortOut(parts []Part) (kept []Part, faults []string) {
	var shards []Part
	for _, p := range parts {
		switch {
		case p.Err != nil:
			faults = append(faults, p.Err.Error())
		case p.Record.Shard == nil:
			faults = append(faults, p.Folder+" is not from a run with --shard")
		default:
			shards = append(shards, p)
		}
	}
	if len(shards) == 0 {
		return nil, faults
	}
	company := func(p Part) int {
		isStranger := func(other Part) bool { return misfit(other.Record, p.Record) != "" }
		return len(slices.DeleteFunc(slices.Clone(shards), isStranger))
	}
	model := slices.MaxFunc(shards, func(a, b Part) int { return company(a) - company(b) }).Record
	for _, p := range shards {
		name := fmt.Sprintf("%v in %s", p.Record.Shard, p.Folder)
		twin := slices.IndexFunc(kept, func(other Part) bool { return other.Record.Shard.Is(p.Record.Shard) })
		switch how := misfit(p.Record, model); {
		case how != "":
			faults = append(faults, name+" "+how)
			continue
		case twin >= 0:
			faults = append(faults, fmt.Sprintf("%s repeats the one in %s", name, kept[twin].Folder))
			continue
		case p.Record.Shard.Error != "":
			faults = append(faults, name+" ended with an error: "+p.Record.Shard.Error)
		case p.Record.Ending == record.BySignal:
			faults = append(faults, name+" was interrupted")
		}
		kept = append(kept, p)
	}
	slices.SortFunc(kept, func(a, b Part) int { return a.Record.Shard.Index - b.Record.Shard.Index })
	return kept, faults
}

func missing(kept []Part) []string {
	count := kept[0].Record.Shard.Count
	var names []string
	for index := 1; index <= count; index++ {
		if !slices.ContainsFunc(kept, func(p Part) bool { return p.Record.Shard.Index == index }) {
			names = append(names, strconv.Itoa(index)+"/"+strconv.Itoa(count))
		}
	}
	switch len(names) {
	case 0:
		return nil
	case 1:
		return []string{"shard " + names[0] + " is missing"}
	}
	return []string{"shards " + strings.Join(names, ", ") + " are missing"}
}

// joinGaps counts a function as unmeasured only if no shard ran it.
func joinGaps(records []*record.Record) record.Gaps {
	gaps := records[0].Gaps
	gaps.Unmeasured, gaps.Skipped = slices.Clone(gaps.Unmeasured), nil
	for _, r := range records {
		gaps.Unmeasured = slices.DeleteFunc(gaps.Unmeasured, func(f record.Function) bool {
			return !slices.Contains(r.Unmeasured, f)
		})
		gaps.Changed, gaps.Ending = min(gaps.Changed, r.Changed), cmp.Or(gaps.Ending, r.Ending)
		gaps.Skipped = append(gaps.Skipped, r.Skipped...)
		if r.Tracing == record.NotTraced || gaps.Tracing == record.WhollyTraced {
			gaps.Tracing = r.Tracing
		}
	}
	if len(gaps.Unmeasured) == 0 && gaps.Tracing == record.PartlyTraced {
		gaps.Tracing = record.WhollyTraced
	}
	gaps.Skipped = slices.Compact(slices.Sorted(slices.Values(gaps.Skipped)))
	return gaps
}

// untaken returns the leaves that some shard has found and left to another, which has not measured them.
func untaken(joined *record.Record, records []*record.Record) (all []*record.Benchmark) {
	isTaken := map[record.Name]bool{}
	for _, b := range joined.Benchmarks {
		isTaken[record.Name{Package: b.Package, Name: b.Name}] = true
	}
	for _, r := range records {
		for _, name := range r.Shard.Elsewhere {
			// A top-level benchmark may rightly have no row, as when it skips.
			if name != topOf(name) && !isTaken[name] {
				isTaken[name] = true
				all = append(all, &record.Benchmark{
					Package: name.Package, Name: name.Name, Status: record.Unusable, Note: "no shard measured it",
				})
			}
		}
	}
	return all
}
