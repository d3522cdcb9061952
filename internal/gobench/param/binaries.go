package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// A program is a test binary in which the variable knobs can be set.
type program struct {
	*build.Binary
	anchor  uint64
	holders map[int]objfile.Located // by knob; the linker leaves out one that no code reads
	globals map[int]objfile.Located // the knobs that are variables themselves
}

// A programKey tells the programs apart.
type programKey struct {
	pkg       int
	constants string // the values of the knobs that are not variable
}

// chooseVariables makes as many knobs variable as will compile, and builds the source as it is.
func (t *tuner) chooseVariables(ctx context.Context) error {
	tryWith := func(variable []bool) error {
		t.variable = variable
		t.removePrograms()
		for pkg := range t.packages {
			if _, err := t.program(ctx, pkg, currentPoint(t.knobs)); err != nil {
				return err
			}
		}
		return nil
	}
	fmt.Fprintln(t.log, "building", t.sources.importPath)
	if t.tree.Support().Slices && tryWith(slices.Repeat([]bool{true}, len(t.knobs))) == nil {
		return nil
	}
	variable := make([]bool, len(t.knobs))
	for i := range t.knobs {
		if t.tree.Support().Slices && len(t.knobs) > 1 {
			variable[i] = true
			variable[i] = tryWith(variable) == nil
		}
	}
	if err := tryWith(variable); err != nil {
		return fmt.Errorf("the source as it is %w", err)
	}
	for i, k := range t.knobs {
		if !variable[i] && t.tree.Support().Slices {
			fmt.Fprintf(t.log, "%s must stay a constant, so each of its values needs a build\n", k.name)
		}
	}
	return nil
}

// A compileError says that a point does not compile.
type compileError struct{ cause error }

func (e compileError) Error() string { return "does not compile:\n" + e.cause.Error() }

// asCompileError tells the compiler's complaint from a failure to run it.
func asCompileError(ctx context.Context, err error) error {
	if _, complains := errors.AsType[*child.Failure](err); complains && ctx.Err() == nil {
		return compileError{err}
	}
	return cmp.Or(ctx.Err(), err)
}

// program returns that of a package for the constants of a point, on the present layout. Its variables have their
// current values.
func (t *tuner) program(ctx context.Context, pkg int, p point) (*program, error) {
	constants := slices.Clone(p)
	for i, k := range t.knobs {
		if p[i] < k.least || p[i] > k.most {
			return nil, compileError{fmt.Errorf("%d overflows %s", p[i], k.typeName)}
		}
		if t.variable[i] {
			constants[i] = k.current
		}
	}
	key := programKey{pkg, fmt.Sprint(constants)}
	if t.programs[key] != nil {
		return t.programs[key], nil
	}
	edits := append(t.sources.asVariables(t.knobs, t.variable), setting(t.knobs, constants)...)
	tree, err := t.tree.Edited("the source", t.sources.edited(edits))
	if err != nil {
		return nil, err
	}
	binary, err := tree.Link(ctx, t.packages[pkg], t.layout)
	if err != nil {
		return nil, asCompileError(ctx, err)
	}
	made := &program{Binary: binary}
	t.programs[key] = made
	if slices.Contains(t.variable, true) {
		err = t.locateVariables(made)
	}
	return made, err
}

func (t *tuner) removePrograms() {
	for _, p := range t.programs {
		p.Remove()
	}
	t.programs = map[programKey]*program{}
}

func (t *tuner) locateVariables(p *program) error {
	anchor := agent.Anchor(t.tree.Target())
	suffixes := []string{anchor}
	for i, k := range t.knobs {
		suffixes = append(suffixes, "."+holderName(i), "."+k.name.Name)
	}
	found, err := objfile.Locate(p.Path, suffixes...)
	if err != nil {
		return err
	}
	byName := map[string]objfile.Located{}
	for _, symbol := range found {
		byName[symbol.Name] = symbol
	}
	p.anchor = byName[anchor].Address
	p.holders, p.globals = map[int]objfile.Located{}, map[int]objfile.Located{}
	for _, symbol := range found {
		for i, k := range t.knobs {
			pkg, isHolder := strings.CutSuffix(symbol.Name, "."+holderName(i))
			if !isHolder {
				continue
			}
			p.holders[i] = symbol
			if own, ok := byName[pkg+"."+k.name.Name]; ok && t.sources.isGlobalVariable(k) {
				p.globals[i] = own
			}
		}
	}
	return nil
}

// switched returns the arm that sets a program's variables to a point while it runs.
func (t *tuner) switched(p *program, values point) driver.Arm {
	arm := driver.Arm{Binary: p.Binary}
	store := func(at objfile.Located, bytes []byte) {
		arm.Stores = append(arm.Stores, inside.Store{Offset: int64(at.Address - p.anchor), Bytes: string(bytes)})
	}
	for i, holder := range p.holders {
		store(holder, t.knobs[i].number(values[i]).bytes(holderSize))
	}
	for i, global := range p.globals {
		store(global, t.knobs[i].number(values[i]).bytes(global.Size))
	}
	return arm
}

// startingAt returns a binary whose variables are at a point from the start. release must follow.
func (t *tuner) startingAt(p *program, values point) (b *build.Binary, release func(), err error) {
	if len(p.holders) == 0 {
		return p.Binary, func() {}, nil
	}
	patches := map[int64][]byte{}
	for i, holder := range p.holders {
		patches[holder.Offset] = t.knobs[i].number(values[i]).bytes(holderSize)
	}
	b, err = t.tree.Patched(p.Binary, patches)
	return b, b.Remove, err
}
