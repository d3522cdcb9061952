package gemm

// Families holds the cutoffs of every element type.
type Families struct {
	Float64, Float32, Int64 Cutoffs
	Complex128              ComplexCutoffs

	// The rows from which package triangular halves a triangle, in both precisions.
	Solve, Gram int
}

// Active returns the cutoffs in use. Package kernels sets it, so that package
// gonumblas can follow them without either exporting a way to.
var Active func() *Families
