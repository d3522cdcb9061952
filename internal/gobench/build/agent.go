package build

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/gobench/agent"
)

// AddAgent puts the agent into the binaries of both trees, or else says why it cannot.
func (c *Checkout) AddAgent(ctx context.Context) error {
	working, err := c.Working.withAgent(ctx)
	if err != nil {
		return err
	}
	copied := c.Tree
	if !c.LacksModule() {
		if copied, err = c.withAgent(ctx); err != nil {
			return err
		}
	}
	c.Tree, c.Working = copied, working
	return nil
}

func (t Tree) withAgent(ctx context.Context) (Tree, error) {
	files, err := agent.Files(t.goEnv.GOROOT, t.goEnv.GOVERSION)
	if err != nil {
		return t, err
	}
	goroot := t.goEnv.GOROOT
	if Within(t.goEnv.GOMODCACHE, goroot) {
		// The go command takes no overlay of a toolchain that it has downloaded, unless by another path.
		goroot = filepath.Join(t.workspace.folder.path, fmt.Sprintf("go-%.4x", sha256.Sum256([]byte(goroot))))
		if !exists(goroot) {
			if err := link(t.goEnv.GOROOT, goroot); err != nil {
				return t, err
			}
		}
		t.linkedRoot = goroot
	}
	replaced := map[string]string{}
	maps.Copy(replaced, t.replaced)
	for name, text := range files {
		if replaced[filepath.Join(goroot, name)], err = t.workspace.write(filepath.Base(name), text); err != nil {
			return t, err
		}
	}
	flag, err := t.workspace.overlayFlag(replaced)
	if err != nil {
		return t, err
	}
	t.flags = append(slices.Clone(t.flags), flag)
	t.hasAgent = true
	if _, err := t.runGo(ctx, "build", "testing"); err != nil {
		return t, fmt.Errorf("it does not build: %w", err)
	}
	return t, nil
}

// HasAgent reports whether the tree's binaries have the agent.
func (t Tree) HasAgent() bool { return t.hasAgent }
