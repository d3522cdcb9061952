package main_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	// A line of help for a command: "     gate    fail if".
	commandLine = regexp.MustCompile(`(?m)^ {5}([a-z]+)  `)
	// The lines of help for a flag: "   --only NAMES...   take only these", and those that it wraps onto.
	flagEntry = regexp.MustCompile(`(?m)^ {3}(--[\w-]+)( \S+)?  .*(?:\n {4,}.*)*`)
	olderName = regexp.MustCompile(`its\s+older\s+name\s+is\s+(--[\w-]+)`)
)

func TestReleasedFlags(t *testing.T) {
	if testing.Short() {
		t.Skip("runs many processes")
	}
	t.Parallel()
	dir := t.TempDir()
	facts := flagFacts(t, dir, runTune(t, dir, "run", "--help")) // by itself, tune is tune run
	for _, match := range commandLine.FindAllStringSubmatch(runTune(t, dir, "--help"), -1) {
		name := match[1]
		facts = append(facts, "tune "+name)
		if name != "help" {
			facts = append(facts, flagFacts(t, dir, runTune(t, dir, name, "--help"), name)...)
		}
	}
	checkRecorded(t, "flags", facts)
}

// flagFacts returns the name and the type of each flag in a help that a command takes, or tune itself.
func flagFacts(t *testing.T, dir, help string, subcommand ...string) []string {
	t.Helper()
	fullName := strings.Join(append([]string{"tune"}, subcommand...), " ")
	facts := []string{fact(fullName, "--help", "boolean")} // which has just printed the help
	for _, match := range flagEntry.FindAllStringSubmatch(help, -1) {
		names, placeholder := []string{match[1]}, match[2]
		if older := olderName.FindStringSubmatch(match[0]); older != nil {
			names = append(names, older[1])
		}
		for _, name := range names {
			fields := []string{fullName, name, valueType(t, dir, subcommand, name, placeholder != "")}
			if strings.HasSuffix(placeholder, "...") {
				fields = append(fields, "may be repeated")
			}
			facts = append(facts, fact(fields...))
		}
	}
	return facts
}

// valueType finds the type of a flag by the values that it takes. An unknown flag follows
// each value, so the command never starts, and its error tells whether the value passed.
func valueType(t *testing.T, dir string, subcommand []string, name string, takesValue bool) string {
	t.Helper()
	const unknownFlag = "--no-such-flag"
	type probe struct{ suffix, valueType string }
	probes := []probe{{"", "boolean"}}
	if takesValue {
		probes = []probe{
			{"=word", "text"},
			{"=1s", "duration"},
			{"=1.5", "number"},
			{"=-1", "integer"},
			{"=1", "natural number"},
		}
	}
	for _, probe := range probes {
		args := slices.Concat(subcommand, []string{name + probe.suffix, unknownFlag})
		_, stderr := expect(t, 2, command(t, dir, "tune", args...))
		if strings.Contains(stderr, unknownFlag) {
			return probe.valueType
		}
	}
	return "unknown type"
}
