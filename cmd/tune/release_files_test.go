package main_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// storedRuns are the folders of runs in releaseDir.
var storedRuns = []string{"finished", "interrupted", "crowded", "searched"}

// finishedRuns are those of storedRuns that have a profile.
var finishedRuns = []string{"finished", "searched"}

// storedMachine matches the machine in a profile or in samples.
var storedMachine = regexp.MustCompile(`"machine": ?\{[^}]*\}`)

// adopt makes a stored run look as if it came from this machine, since a run refuses the
// folder of another.
func adopt(t *testing.T, dir, folder string) {
	t.Helper()
	scratch := t.TempDir()
	runTune(t, scratch, "--out", ".", "--only", "sort.stable", "--budget", "1ns")
	here := storedMachine.FindString(readFile(t, scratch, "samples.jsonl"))
	if here == "" {
		t.Fatal("the samples of a new run name no machine")
	}
	files, err := os.ReadDir(filepath.Join(dir, folder))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		text := readFile(t, dir, folder, file.Name())
		writeFile(t, storedMachine.ReplaceAllLiteralString(text, here), dir, folder, file.Name())
	}
}

// thresholdsOf returns the thresholds of the first profile in a file, as they are written.
func thresholdsOf(t *testing.T, document string) map[string]json.RawMessage {
	t.Helper()
	file := decode[struct {
		Profiles []struct{ Thresholds map[string]json.RawMessage }
	}](t, document)
	if len(file.Profiles) == 0 || len(file.Profiles[0].Thresholds) == 0 {
		t.Fatalf("there are no thresholds in:\n%s", document)
	}
	return file.Profiles[0].Thresholds
}

// measured matches the values of a run that its samples state, as against those that are
// estimated from them, which a later release may correct. Calls add up over all the rounds.
var measured = regexp.MustCompile(`\.(cpu|path|caches|go|started|seed|name|unit|value_unit|` +
	`inputs|sizes|skipped|leaves\.\w+|default|a|b|recurrence|calls)(\[\d+\])? \| `)

// matching returns the facts that match a pattern.
func matching(pattern *regexp.Regexp, facts []string) []string {
	var found []string
	for _, fact := range facts {
		if pattern.MatchString(fact) {
			found = append(found, fact)
		}
	}
	return found
}

// ofExperiment matches the values of an experiment, as against those of its run.
var ofExperiment = regexp.MustCompile(`\.(cutoffs|crossovers|comparisons|growths)\[`)

// measuredValues returns the measured values of the run in a folder.
func measuredValues(t *testing.T, dir, folder string) []string {
	t.Helper()
	return matching(measured, jsonValues(t, runTune(t, dir, "table", folder, "--json")))
}

func TestStoredSamples(t *testing.T) {
	t.Parallel()
	for _, folder := range append([]string{"param"}, storedRuns...) {
		t.Run(folder, func(t *testing.T) {
			checkRecorded(t, "stored-"+folder, measuredValues(t, workspace(t), folder))
		})
	}
}

// tunedValues returns the value that the samples of a folder give each threshold, as it is written.
func tunedValues(t *testing.T, dir, folder string) map[string]string {
	t.Helper()
	table := decode[struct {
		Runs []struct {
			Cutoffs []struct {
				Name  string
				Tuned json.RawMessage
			}
		}
	}](t, runTune(t, dir, "table", folder, "--json"))
	if len(table.Runs) != 1 || len(table.Runs[0].Cutoffs) == 0 {
		t.Fatalf("got %+v, want one run with cutoffs", table)
	}
	values := map[string]string{}
	for _, cutoff := range table.Runs[0].Cutoffs {
		values[cutoff.Name] = string(cutoff.Tuned)
	}
	return values
}

func TestStoredSamplesGiveTheStoredProfile(t *testing.T) {
	t.Parallel()
	for _, folder := range finishedRuns {
		t.Run(folder, func(t *testing.T) {
			dir := workspace(t)
			stored := thresholdsOf(t, readFile(t, dir, folder, "profile.json"))
			for name, got := range tunedValues(t, dir, folder) {
				if want := string(stored[name]); got != want {
					t.Errorf("%s is tuned to %s, want %s", name, got, want)
				}
			}
		})
	}
}

func TestStoredParamRunGivesItsWinner(t *testing.T) {
	t.Parallel()
	if got := tunedValues(t, workspace(t), "param")["cutoff"]; got != "16" {
		t.Errorf("the cutoff is tuned to %q, want 16", got)
	}
}

// No output counts the rounds of a cutoff. But if they are read, it matters when some are gone.
func TestStoredStagesAreRead(t *testing.T) {
	t.Parallel()
	whole := runTune(t, workspace(t), "table", "finished", "--json")
	for _, stage := range []string{"coarse", "fine", "confirm", "recheck"} {
		t.Run(stage, func(t *testing.T) {
			dir := workspace(t)
			thinned := withoutHalfOf(stage, readFile(t, dir, "finished", "samples.jsonl"))
			writeFile(t, thinned, dir, "finished", "samples.jsonl")
			if runTune(t, dir, "table", "finished", "--json") == whole {
				t.Error("got the same results without half of its rounds, want others")
			}
		})
	}
}

// Nor does any output repeat that a run was crowded, but its results must depend on that.
func TestStoredCrowdingIsRead(t *testing.T) {
	t.Parallel()
	dir := workspace(t)
	crowded := runTune(t, dir, "table", "crowded", "--json")
	samples := readFile(t, dir, "crowded", "samples.jsonl")
	writeFile(t, strings.ReplaceAll(samples, `,"crowded":true`, ""), dir, "crowded", "samples.jsonl")
	if runTune(t, dir, "table", "crowded", "--json") == crowded {
		t.Error("got the same results without the key crowded, want others")
	}
}

// withoutHalfOf returns samples without every second round of the stages of that name.
func withoutHalfOf(stage, samples string) string {
	var kept strings.Builder
	inStage := false
	for i, line := range lines(samples) {
		isRound := strings.HasPrefix(line, `{"round":`)
		if !isRound {
			inStage = strings.HasPrefix(line, `{"stage":{"name":"`+stage+`"`)
		}
		if isRound && inStage && i%2 == 0 {
			continue
		}
		kept.WriteString(line + "\n")
	}
	return kept.String()
}

func TestRunKeepsStoredFolder(t *testing.T) {
	t.Parallel()
	for _, folder := range storedRuns {
		t.Run(folder, func(t *testing.T) {
			t.Parallel()
			dir := workspace(t)
			adopt(t, dir, folder)
			samples := lines(readFile(t, dir, folder, "samples.jsonl"))
			results := matching(ofExperiment, measuredValues(t, dir, folder))
			runTune(t, dir, "--out", folder, "--only", "sort.stable", "--budget", "1ns")

			t.Run("samples", func(t *testing.T) {
				checkLinesKept(t, lines(readFile(t, dir, folder, "samples.jsonl")), samples)
			})
			t.Run("results", func(t *testing.T) {
				checkHold(t, measuredValues(t, dir, folder), results)
			})
			if folder != "finished" {
				return
			}
			t.Run("profile", func(t *testing.T) {
				got := thresholdsOf(t, readFile(t, dir, folder, "profile.json"))
				for name, want := range thresholdsOf(t, readFile(t, releaseDir, folder, "profile.json")) {
					if string(got[name]) != string(want) {
						t.Errorf("%s is %q, want %q", name, got[name], want)
					}
				}
			})
			t.Run("files", func(t *testing.T) {
				checkRecorded(t, "folder", folderFacts(t, filepath.Join(dir, folder)))
			})
		})
	}
}

// checkLinesKept fails unless got has each JSON line of want, in order. A line may gain keys.
func checkLinesKept(t *testing.T, got, want []string) {
	t.Helper()
	for _, line := range want {
		i := slices.IndexFunc(got, func(candidate string) bool {
			return candidate == line || hasAll(jsonValues(t, candidate), jsonValues(t, line))
		})
		if i < 0 {
			t.Fatalf("this line is lost: %s", line)
		}
		got = got[i+1:]
	}
}

func hasAll(facts, want []string) bool {
	return !slices.ContainsFunc(want, func(fact string) bool { return !holds(facts, fact) })
}

// folderFacts returns the files of a run's folder, the columns of its CSV file, and how many
// lines each benchmark has, which is one for each stored round.
func folderFacts(t *testing.T, folder string) []string {
	t.Helper()
	facts := csvColumns(t, readFile(t, folder, "crossovers.csv"))
	files, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if !strings.HasPrefix(file.Name(), ".") {
			facts = append(facts, file.Name())
		}
	}
	for _, file := range []string{"default.txt", "tuned.txt"} {
		counts := map[string]int{}
		for _, line := range lines(readFile(t, folder, file)) {
			if name, _, _ := strings.Cut(line, " "); strings.HasPrefix(name, "Benchmark") {
				counts[name]++
			}
		}
		for name, count := range counts {
			facts = append(facts, fact(file, name, strconv.Itoa(count)))
		}
	}
	return facts
}

func TestStoredProfiles(t *testing.T) {
	t.Parallel()
	dir := workspace(t)
	stored := jsonValues(t, readFile(t, dir, "fleet.json"))
	t.Run("merge", func(t *testing.T) {
		runTune(t, dir, "merge", "fleet.json", "--output", "fleet.json")
		checkHold(t, jsonValues(t, readFile(t, dir, "fleet.json")), stored)
	})
	t.Run("gen replaces its source", func(t *testing.T) {
		runTune(t, dir, "gen", "fleet.json", "--output", "program/tuned.go")
		checkHold(t, jsonValues(t, compiledProfile(t, readFile(t, dir, "program/tuned.go"))), stored)
	})
}

// compiledProfile returns the profile in the source that gen writes.
func compiledProfile(t *testing.T, source string) string {
	t.Helper()
	parts := strings.Split(source, "`")
	if len(parts) != 3 {
		t.Fatalf("want one raw string in:\n%s", source)
	}
	return parts[1]
}

// buildTags returns those of the test, which decide the code path that a profile is for.
func buildTags() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "-tags" {
				return setting.Value
			}
		}
	}
	return ""
}

func TestKernelsUseStoredThresholds(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	t.Parallel()
	dir := workspace(t)
	adopt(t, dir, "finished")
	program := filepath.Join(dir, "program.exe")
	expect(t, 0, command(t, ".", "go", "build", "-tags", buildTags(), "-o", program, "./"+releaseDir+"/program"))

	for _, c := range []struct{ origin, path, profile string }{
		{"compiled", "", compiledProfile(t, readFile(t, dir, "program/tuned.go"))},
		{"CROSSOVER_PROFILE", "finished/profile.json", readFile(t, dir, "finished/profile.json")},
	} {
		t.Run(c.origin, func(t *testing.T) {
			want := []string{c.origin}
			for name, value := range thresholdsOf(t, c.profile) {
				want = append(want, name+" "+strings.Trim(string(value), `"`))
			}
			cmd := command(t, dir, program)
			cmd.Env = append(cmd.Env, "CROSSOVER_PROFILE="+c.path)
			stdout, _ := expect(t, 0, cmd)
			checkHold(t, lines(stdout), want)
		})
	}
}

func TestStoredGateSamples(t *testing.T) {
	t.Parallel()
	stated := regexp.MustCompile(`\.(package|name|unit|samples|median|verdict) \| `)
	for _, folder := range []string{"gate", "gate-noted"} {
		t.Run(folder, func(t *testing.T) {
			cmd := command(t, workspace(t), "tune", "compare", folder+"/old.txt", folder+"/new.txt", "--json")
			stdout, _ := expect(t, 1, cmd)
			checkRecorded(t, "stored-"+folder, matching(stated, jsonValues(t, stdout)))
		})
	}
}

// Each key of the stored .crossover.toml decides the verdict of some row, or whether there is one.
func TestStoredRules(t *testing.T) {
	t.Parallel()
	cmd := command(t, filepath.Join(workspace(t), "rules"), "tune", "compare", "old.txt", "new.txt", "--json")
	stdout, _ := expect(t, 1, cmd)
	decided := regexp.MustCompile(`\.(name|unit|verdict|advisory) \| `)
	checkRecorded(t, "stored-rules", matching(decided, jsonValues(t, stdout)))
}
