package main_test

import (
	"encoding/csv"
	"encoding/json"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// An outputCase is a use of the command, its exit code, and the facts to take of its output.
type outputCase struct {
	name  string
	args  string
	code  int
	facts func(t *testing.T, output string) []string
}

func (c outputCase) check(t *testing.T, dir string) {
	t.Helper()
	stdout, _ := expect(t, c.code, command(t, dir, "tune", strings.Fields(c.args)...))
	checkRecorded(t, c.name, c.facts(t, stdout))
}

// A budget of 1ns leaves no time to measure, so a run shows the stored results, and verify
// decides nothing.
func TestReleasedOutput(t *testing.T) {
	t.Parallel()
	const (
		run     = "--out finished --only sort.stable --budget 1ns"
		verify  = "verify fleet.json --only sort.merge --budget 1ns"
		compare = "compare gate/old.txt gate/new.txt"
		tooFew  = "compare one.txt another.txt"
	)
	for _, c := range []outputCase{
		{"run-json", run + " --json", 0, jsonTypes},
		{"run-text", "run " + run, 0, textColumns},
		{"machine-json", "machine --json", 0, machineTypes},
		{"machine-text", "machine", 0, textRows},
		{"table-json", "table finished --json", 0, jsonTypes},
		{"table-csv", "table finished --format csv", 0, csvColumns},
		{"table-text", "table finished", 0, textColumns},
		{"table-runs-text", "table finished finished", 0, textColumns},
		{"verify-json", verify + " --json", 0, jsonTypes},
		{"verify-text", verify + " --strict", 3, textColumns},
		{"compare-json", compare + " --json", 1, jsonTypes},
		{"compare-csv", compare + " --format csv", 1, csvColumns},
		{"compare-text", compare, 1, textColumns},
		{"compare-note-json", tooFew + " --json --strict", 3, jsonTypes},
		{"compare-note-text", tooFew, 0, textColumns},
		{"recurrence-json", "recurrence T(n)=3T(n/2)+n -n 8 --json", 0, jsonTypes},
		{"recurrence-text", "recurrence T(n)=3T(n/2)+n --n 8", 0, textColumns},
		{"merge-json", "merge fleet.json", 0, jsonTypes},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			dir := workspace(t)
			if strings.Contains(c.args, run) {
				adopt(t, dir, "finished")
			}
			// One sample a side is too few for a verdict, and gets a note.
			writeFile(t, "BenchmarkCost 1 68 ns/op\n", dir, "one.txt")
			writeFile(t, "BenchmarkCost 1 99 ns/op\n", dir, "another.txt")
			c.check(t, dir)
		})
	}
}

// The benchmark in this module reports its own figures, so no verdict rests on a timing.
func TestReleasedOutputOnModule(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	t.Parallel()
	const (
		gate  = "gate --base HEAD --slice 10us --out ../gate" // replaces the stored samples
		param = "param --name cutoff --slice 10us --budget 1h --timeout 1h"
	)
	for _, c := range []outputCase{
		{"gate-json", gate + " --json", 1, jsonTypes},
		{"gate-text", gate + " --budget 1ns", 0, textColumns},
		{"gate-csv", gate + " --format csv --budget 1ns --strict", 3, csvColumns},
		{"gate-note-json", gate + " --json --budget 1ns", 0, jsonTypes},
		{"param-json", param + " --values 16,300 --json", 0, jsonTypes},
		{"param-text", param + " --values 16,300", 0, textRows},
		{"bisect-json", "bisect --good HEAD~1 --json", 0, bisectTypes},
		{"bisect-text", "bisect --good HEAD~1", 0, textColumns},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			dir := filepath.Join(workspace(t), "module")
			const commit = "-c user.name=test -c user.email=test@example.com commit -qam change"
			for _, args := range []string{"init -q", "add .", commit} {
				expect(t, 0, command(t, dir, "git", strings.Fields(args)...))
			}
			slower := strings.Replace(readFile(t, dir, "code.go"), "= 4", "= 1", 1)
			writeFile(t, slower, dir, "code.go")
			if strings.HasPrefix(c.args, "bisect") {
				expect(t, 0, command(t, dir, "git", strings.Fields(commit)...))
			}
			c.check(t, dir)
		})
	}
}

// bisectTypes is jsonTypes, but for the causes, which a profile may or may not show.
func bisectTypes(t *testing.T, document string) []string {
	t.Helper()
	isCause := func(fact string) bool { return strings.Contains(fact, ".causes") }
	return slices.DeleteFunc(jsonTypes(t, document), isCause)
}

// The cases above have the codes 1 and 3.
func TestReleasedExitCodes(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		args string
		code int
	}{
		{"version", 0},
		{"bench --only sort.stable --count 1", 0},
		{"report finished --output page.html", 0},
		{"compare gate/new.txt gate/old.txt --strict", 0},
		{"no-such-command", 2},
		{"run --config missing.toml", 2},
		{"bench --profile missing.json", 2},
		{"compare missing.txt gate/new.txt", 2},
		{"gate --base HEAD --tolerance much", 2},
		{"gen missing.json", 2},
		{"merge missing.json", 2},
		{"param", 2},
		{"recurrence nonsense", 2},
		{"report missing --output page.html", 2},
		{"table missing", 2},
		{"verify missing.json", 2},
	} {
		t.Run(c.args, func(t *testing.T) {
			expect(t, c.code, command(t, workspace(t), "tune", strings.Fields(c.args)...))
		})
	}
	t.Run("interrupt", func(t *testing.T) {
		skipWithoutSignals(t)
		if got := interruptRun(t, t.TempDir(), "out"); got != 130 {
			t.Errorf("exit code %d, want 130", got)
		}
	})
}

func skipWithoutSignals(t *testing.T) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent an interrupt here")
	}
}

// machineTypes is jsonTypes, but for the lists that are empty on some machines.
func machineTypes(t *testing.T, document string) []string {
	t.Helper()
	// They keep their types if they decode.
	decode[struct {
		Features        struct{ Value []string }
		PerformanceCPUs struct{ Value []int } `json:"performance_cpus"`
	}](t, document)

	var facts []string
	for name, fields := range decode[map[string]json.RawMessage](t, document) {
		if strings.Contains(string(fields), `"value":`) {
			facts = append(facts, "."+name+".value")
		}
	}
	for _, typed := range jsonTypes(t, document) {
		if !strings.Contains(typed, "[]") {
			facts = append(facts, typed)
		}
	}
	return facts
}

func csvColumns(t *testing.T, output string) []string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(output)).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("want CSV with a header and a row, got %v in:\n%s", err, output)
	}
	return []string{fact(records[0]...)}
}

// columnGap divides the cells of piped text.
var columnGap = regexp.MustCompile(`  +`)

// textColumns returns the header of each table. Empty lines divide the tables.
func textColumns(_ *testing.T, output string) []string {
	var facts []string
	for paragraph := range strings.SplitSeq(output, "\n\n") {
		if header := columnGap.Split(lines(paragraph)[0], -1); len(header) > 1 {
			facts = append(facts, fact(header...))
		}
	}
	return facts
}

// sourcePath matches a cell that names a place in a file, whose folder is a temporary one.
var sourcePath = regexp.MustCompile(`  \S.*[/\\](code\.go:)`)

// textRows returns the names of the rows, and the header, of a table that is read by row.
func textRows(t *testing.T, output string) []string {
	table, _, _ := strings.Cut(output, "\n\n")
	table = sourcePath.ReplaceAllString(table, "  $1")
	names := []string{"rows"}
	for _, row := range lines(table) {
		names = append(names, columnGap.Split(row, -1)[0])
	}
	return append(textColumns(t, table), fact(names...))
}
