package build

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// The go command does not say how it links a binary, but it can run each of its tools through another program. Not
// every system has a shell, so that program is this one. It writes down the linker's command and environment.

// recorderWord, as the first argument, makes any program that holds this package the recorder. The next is its log.
const recorderWord = "crossover-record-link"

func init() {
	if len(os.Args) > 3 && os.Args[1] == recorderWord {
		os.Exit(recordAndRun(os.Args[2], os.Args[3:]))
	}
}

// recorderFor returns the words for -toolexec. It reports false if no flag of the go command can quote them.
func recorderFor(log string) (words string, ok bool) {
	self, err := os.Executable()
	return fmt.Sprintf(`"%s" %s "%s"`, self, recorderWord, log), err == nil && !strings.Contains(self+log, `"`)
}

// recordAndRun runs a tool, and returns its exit code.
func recordAndRun(log string, command []string) int {
	if slices.ContainsFunc(command, func(word string) bool { return strings.HasSuffix(word, "importcfg.link") }) {
		for file, words := range map[string][]string{log: command, log + ".env": os.Environ()} {
			_ = os.WriteFile(file, []byte(strings.Join(words, "\x00")+"\x00"), 0o666) // the reader finds it missing
		}
	}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	err := cmd.Run()
	if exit, ran := errors.AsType[*exec.ExitError](err); ran && exit.Exited() {
		return exit.ExitCode()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

// readRecorded returns nothing if no link was recorded.
func readRecorded(log string) (command, env []string) {
	wordsIn := func(path string) []string {
		text, _ := os.ReadFile(path)
		words := strings.Split(string(text), "\x00")
		return words[:len(words)-1]
	}
	return wordsIn(log), wordsIn(log + ".env")
}
