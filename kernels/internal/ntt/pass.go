package ntt

import "github.com/crossover/crossover/kernels/internal/parallel"

// piece is how many elements of a pass go in one call of the engine. Assembly
// cannot be preempted, and threads share a pass by pieces.
const piece = 1 << 13

// A pass is a loop over independent elements. It is data, not a closure, so that
// a product on one thread allocates nothing.
type pass struct {
	kind passKind
	x, y []uint64
	step step    // for stepPass
	c    residue // likewise
	node int     // for forwardPass and inversePass
}

type passKind int

const (
	forwardPass passKind = forward // two levels of the node x
	inversePass passKind = inverse
	stepPass    passKind = iota
	splitPass            // the chunks of y into x
	copyPass             // x into y
	clearPass            // x
)

// run makes the pass over n elements.
func (t *transform) run(p pass, n int) {
	if t.threads > 1 && n >= 4*piece {
		t.runInParallel(p, n)
		return
	}
	for from := 0; from < n; from += piece {
		t.runPiece(&p, from, min(from+piece, n))
	}
}

func (t transform) runInParallel(p pass, n int) {
	parallel.For(t.threads, (n+piece-1)/piece, func(i int) { t.runPiece(&p, i*piece, min((i+1)*piece, n)) })
}

func (t *transform) runPiece(p *pass, from, end int) {
	switch x := p.x[from:end]; p.kind {
	case forwardPass, inversePass:
		t.engine.radix4(&t.constants, int(p.kind),
			nodes{p.x[from:], len(p.x) / 4, end - from, p.node, 1}, t.roots[p.kind].nodes)
	case stepPass:
		t.engine.pairwise(&t.constants, p.step, x, p.y[from:], p.c)
	case splitPass:
		t.engine.split(&t.constants, x, p.y[from/8*(t.chunkBits/8):], t.chunkBits)
	case copyPass:
		copy(p.y[from:], x)
	case clearPass:
		clear(x)
	}
}
