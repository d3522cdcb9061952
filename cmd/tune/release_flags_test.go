package main_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	// A line of help for a command: "   help, h     Shows a list".
	commandLine = regexp.MustCompile(`(?m)^ +([a-z]+)(?:, \w+)*  `)
	// A line of help for a flag: "   --only NAMES [ --only NAMES ]  take only these".
	flagLine = regexp.MustCompile(`(?m)^ +--?([\w-]+)( [^ ,]+)?(?:, \S+(?: [^ ,]+)?)*( \[.*?\])?  `)
)

func TestReleasedFlags(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	_, commands, _ := strings.Cut(runTune(t, dir, "--help"), "COMMANDS:")
	commands, _, _ = strings.Cut(commands, "OPTIONS:")

	facts := flagFacts(t, dir)
	for _, match := range commandLine.FindAllStringSubmatch(commands, -1) {
		name := match[1]
		facts = append(facts, "tune "+name)
		if name != "help" {
			facts = append(facts, flagFacts(t, dir, name)...)
		}
	}
	checkRecorded(t, "flags", facts)
}

// flagFacts returns the name and the type of each flag of a command, or of tune itself.
func flagFacts(t *testing.T, dir string, subcommand ...string) []string {
	t.Helper()
	fullName := strings.Join(append([]string{"tune"}, subcommand...), " ")
	help := runTune(t, dir, append(subcommand, "--help")...)
	var facts []string
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		name, placeholder, repetition := "--"+match[1], match[2], match[3]
		fields := []string{fullName, name, "boolean"}
		if placeholder != "" {
			fields[2] = valueType(t, dir, subcommand, name)
		}
		if repetition != "" {
			fields = append(fields, "may be repeated")
		}
		facts = append(facts, fact(fields...))
	}
	return facts
}

// valueType finds the type of a flag by the values that it takes. An unknown flag follows
// each value, so the command never starts, and its error tells whether the value passed.
func valueType(t *testing.T, dir string, subcommand []string, name string) string {
	t.Helper()
	const unknownFlag = "--no-such-flag"
	probes := []struct{ value, valueType string }{
		{"word", "text"},
		{"1s", "duration"},
		{"1.5", "number"},
		{"-1", "integer"},
		{"1", "natural number"},
	}
	for _, probe := range probes {
		args := slices.Concat(subcommand, []string{name + "=" + probe.value, unknownFlag})
		_, stderr := expect(t, 2, command(t, dir, "tune", args...))
		if strings.Contains(stderr, unknownFlag) {
			return probe.valueType
		}
	}
	return "unknown type"
}
