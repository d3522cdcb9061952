package build

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
)

// AddAgent puts the agent into the binaries of both trees, or else says why it cannot.
func (c *Checkout) AddAgent(ctx context.Context) error {
	working, err := c.Working.WithAgent(ctx)
	if err != nil {
		return err
	}
	copied := c.Tree
	if !c.LacksModule() {
		if copied, err = c.WithAgent(ctx); err != nil {
			return err
		}
	}
	c.Tree, c.Working = copied, working
	return nil
}

// WithAgent returns the tree with the agent in its binaries, or else says why it cannot have it.
func (t Tree) WithAgent(ctx context.Context) (Tree, error) {
	files, err := agent.Files(t.goEnv.GOROOT, t.goEnv.GOVERSION)
	if err != nil {
		return t, err
	}
	inRoot := map[string][]byte{}
	for name, text := range files {
		inRoot[filepath.Join(t.goEnv.GOROOT, name)] = text
	}
	if t, err = t.Edited(t.Name, inRoot); err != nil {
		return t, err
	}
	t.hasAgent = true
	if _, err := t.runGo(ctx, "build", "testing"); err != nil {
		return t, fmt.Errorf("it does not build: %w", err)
	}
	return t, nil
}

// HasAgent reports whether the tree's binaries have the agent.
func (t Tree) HasAgent() bool { return t.hasAgent }
