package build

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
)

// AddAgent puts as much of the agent into the binaries of both trees as each can have.
func (c *Checkout) AddAgent(ctx context.Context) {
	c.Working = c.Working.WithAgent(ctx)
	if c.LacksModule() { // so nothing is built there
		c.support = c.Working.support
	} else {
		c.Tree = c.WithAgent(ctx)
	}
}

// WithAgent returns the tree with as much of the agent in its binaries as builds. Its Support says how much that is.
func (t Tree) WithAgent(ctx context.Context) Tree {
	for t.support = t.Target().Support(t.workspace.settings.Fallback); t.support.Meter; {
		edited, err := t.tryAgent(ctx)
		if err == nil {
			return edited
		}
		t.support = t.support.Less(fmt.Sprintf("the agent cannot work in %s: %v", t.GoVersion(), err))
	}
	return t
}

func (t Tree) tryAgent(ctx context.Context) (Tree, error) {
	files, err := agent.Files(t.goEnv.GOROOT, t.Target(), t.support)
	if err != nil {
		return t, err
	}
	inRoot := map[string][]byte{}
	for name, text := range files {
		inRoot[filepath.Join(t.goEnv.GOROOT, name)] = text
	}
	if t, err = t.overlaid(inRoot); err != nil {
		return t, err
	}
	trial := []string{"testing"}
	if t.workspace.goflags.last("coverpkg") == "" { // then go test covers only the package under test
		trial = []string{"-cover=false", "testing"}
	}
	if _, err := t.runGo(ctx, "build", trial...); err != nil {
		return t, fmt.Errorf("it does not build: %w", err)
	}
	return t, nil
}

// Support returns what can be done with the tree's binaries. That is nothing special until WithAgent.
func (t Tree) Support() toolchain.Support { return t.support }
