package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Linking takes most of a trial. With -pool this program stands in for the go command,
// and links each layout of each source once.

// poolVariable holds the size of the pool and the path of the real go command.
const poolVariable = "GATECHECK_POOL"

// installPool makes this program the go command of every process that it starts.
func installPool(dir string, layouts int) error {
	goCommand, err := exec.LookPath("go")
	self, selfErr := os.Executable()
	return errors.Join(err, selfErr, os.MkdirAll(dir, 0o777), os.Symlink(self, filepath.Join(dir, "go")),
		os.Setenv(poolVariable, fmt.Sprint(layouts, " ", goCommand)),
		os.Setenv("PATH", dir+string(filepath.ListSeparator)+os.Getenv("PATH")))
}

// standIn does what the go command would with these arguments.
func standIn(pool string, args []string) error {
	size, goCommand, _ := strings.Cut(pool, " ")
	run := func() error {
		cmd := exec.Command(goCommand, args...)
		cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
		return cmd.Run()
	}
	seeded := regexp.MustCompile(`^(-ldflags=.*-randlayout=)(\d+)$`)
	at, out := slices.IndexFunc(args, seeded.MatchString), slices.Index(args, "-o")+1
	if at < 0 {
		return run()
	}
	m := seeded.FindStringSubmatch(args[at])
	layouts, sizeErr := strconv.Atoi(size)
	seed, seedErr := strconv.Atoi(m[2])
	text, err := os.ReadFile(sourceFile)
	standing, pathErr := exec.LookPath("go")
	if err := errors.Join(sizeErr, seedErr, err, pathErr); err != nil {
		return err
	}
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "-overlay=") }) {
		text = nil // the base
	}
	seed = 1 + seed%layouts
	wanted, kept := args[out], filepath.Join(filepath.Dir(standing), fmt.Sprintf("%x-%d", sha256.Sum256(text), seed))
	if _, err := os.Stat(kept); err != nil {
		args[at], args[out] = m[1]+strconv.Itoa(seed), kept
		if err := run(); err != nil {
			return err
		}
	}
	return os.Link(kept, wanted)
}
