package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/crossover/crossover/internal/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tune": mainWithFallback}) }

// TestScripts uses the command as a person would, by the scripts in testdata.
func TestScripts(t *testing.T) { runScripts(t, "testdata/script") }

func runScripts(t *testing.T, dir string) {
	t.Helper()
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	// A script has a home of its own, and would otherwise build everything afresh.
	buildCache := testkit.GoEnv(t, "GOCACHE")
	moduleCache := testkit.GoEnv(t, "GOMODCACHE")
	place := placeOf(t)
	testscript.Run(t, testscript.Params{
		Dir:       dir,
		Condition: place.condition,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("GOCACHE", buildCache)
			env.Setenv("GOMODCACHE", moduleCache)
			place.setUp(env)
			env.Setenv("GIT_CONFIG_NOSYSTEM", "1")
			for _, role := range []string{"AUTHOR", "COMMITTER"} {
				env.Setenv("GIT_"+role+"_NAME", "test")
				env.Setenv("GIT_"+role+"_EMAIL", "test@example.com")
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "await": await},
	})
}

// exits CODE PROGRAM ARG... runs a program and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("got %s, want %s", got, args[0])
	}
}

// await FILE TEXT waits until a file holds the text.
func await(ts *testscript.TestScript, _ bool, args []string) {
	file, text := args[0], args[1]
	deadline := time.Now().Add(time.Minute)
	for time.Now().Before(deadline) {
		data, _ := os.ReadFile(ts.MkAbs(file)) // it may not exist yet
		if strings.Contains(string(data), text) {
			return
		}
		time.Sleep(5 * time.Millisecond)
	}
	ts.Fatalf("%s never held %q", file, text)
}
