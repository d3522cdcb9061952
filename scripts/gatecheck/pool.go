package main

import (
	"crypto/sha256"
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
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := os.Symlink(self, filepath.Join(dir, "go")); err != nil {
		return err
	}
	if err := os.Setenv(poolVariable, fmt.Sprint(layouts, " ", goCommand)); err != nil {
		return err
	}
	return os.Setenv("PATH", dir+string(filepath.ListSeparator)+os.Getenv("PATH"))
}

// layoutFlag matches the argument that ends in the seed of a layout.
var layoutFlag = regexp.MustCompile(`^(-ldflags=.*-randlayout=)(\d+)$`)

// standIn does what the go command would with these arguments.
func standIn(setting string, args []string) error {
	size, goCommand, _ := strings.Cut(setting, " ")
	flagAt := slices.IndexFunc(args, layoutFlag.MatchString)
	if flagAt < 0 {
		return passOn(goCommand, args)
	}
	layouts, err := strconv.Atoi(size)
	if err != nil {
		return err
	}
	m := layoutFlag.FindStringSubmatch(args[flagAt])
	seed, err := strconv.Atoi(m[2])
	if err != nil {
		return err
	}
	seed = 1 + seed%layouts
	pooled, err := pooledPath(seed)
	if err != nil {
		return err
	}

	outputAt := slices.Index(args, "-o") + 1
	wanted := args[outputAt]
	if _, err := os.Stat(pooled); err != nil {
		args[flagAt] = m[1] + strconv.Itoa(seed)
		args[outputAt] = pooled
		if err := passOn(goCommand, args); err != nil {
			return err
		}
	}
	return os.Link(pooled, wanted)
}

func passOn(command string, args []string) error {
	cmd := exec.Command(command, args...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}

// pooledPath returns where the pool keeps a layout of the source in the current folder.
func pooledPath(seed int) (string, error) {
	standIn, err := exec.LookPath("go")
	if err != nil {
		return "", err
	}
	text, err := os.ReadFile(sourceFile)
	if err != nil {
		return "", err
	}
	return filepath.Join(filepath.Dir(standIn), fmt.Sprintf("%x-%d", sha256.Sum256(text), seed)), nil
}
