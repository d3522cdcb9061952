package suite

import "github.com/crossover/crossover/harness"

// Knobs returns a Knob for each threshold of the kernels, as it is tuned unless
// the caller changes it. A run tunes each after those that it builds on.
func Knobs() []Knob {
	return []Knob{
		recursive("mul.karatsuba", mul, "schoolbook", "Karatsuba", harness.Halvings).below("mul.toom3", "mul.ntt"),
		recursive("mul.toom3", mul, "Karatsuba", "Toom-3", thirds).over("mul.karatsuba").below("mul.ntt"),
		direct("mul.ntt", mul, "Toom-3", "transform").over("mul.karatsuba", "mul.toom3"),
		direct("mul.lopsided", mulLopsided, "balanced pieces", "transform").over("mul.karatsuba", "mul.toom3", "mul.ntt"),
		threads("mul.threads", mul).over("mul.ntt"),
		recursive("sqr.karatsuba", sqr, "schoolbook", "Karatsuba", harness.Halvings).upTo(512).below("sqr.toom3", "sqr.ntt"),
		recursive("sqr.toom3", sqr, "Karatsuba", "Toom-3", thirds).over("sqr.karatsuba").below("sqr.ntt"),
		direct("sqr.ntt", sqr, "Toom-3", "transform").over("sqr.karatsuba", "sqr.toom3"),
		setting("exp.window", "bits", exp, [2]int{4, 9}, 12, 20).over("mul.karatsuba", "sqr.karatsuba"),
		direct("exp.redc", expShort, "reduction by rows", "reduction by products").over("mul.ntt", "sqr.ntt").costly(2),
		recursive("poly.karatsuba", polyMul, "schoolbook", "Karatsuba", harness.Halvings).below("poly.ntt"),
		direct("poly.ntt", polyMul, "Karatsuba", "transform").over("poly.karatsuba"),
		threads("poly.threads", polyMul).over("poly.ntt"),
		blockSize("matmul.cols", slab(matMul64), 600, 700).below("matmul.strassen"),
		direct("matmul.pack", matMul64, "in place", "packed").over("matmul.cols").below("matmul.strassen"),
		threads("matmul.threads", matMul64).over("matmul.pack").below("matmul.strassen"),
		strassen("matmul.strassen", matMul64).over("matmul.pack").against(rival{below: "naive", above: "Strassen", sizes: [2]int{2, 128}, baseline: naiveMatMul}),
		blockSize("matmul32.cols", slab(matMul32), 780, 900).below("matmul32.strassen"),
		direct("matmul32.pack", matMul32, "in place", "packed").over("matmul32.cols").below("matmul32.strassen"),
		threads("matmul32.threads", matMul32).over("matmul32.pack").below("matmul32.strassen"),
		strassen("matmul32.strassen", matMul32).over("matmul32.pack"),
		threads("matmulint.threads", matMulInt).below("matmulint.strassen"),
		strassen("matmulint.strassen", matMulInt),
		direct("matmulcomplex.gauss", matMulComplex, "four products", "Gauss's three").over("matmul.pack").below("matmul.strassen"),
		threads("matmulcomplex.threads", matMulComplex).over("matmulcomplex.gauss").below("matmul.strassen"),
		recursive("inverse.schur", inverse, "elimination", "Schur complements", nil).upTo(100).over("matmul.pack"),
		recursive("sort.merge", sortInts, "insertion sort", "mergesort", nil).upTo(300),
		recursive("sort.quick", sortInts, "mergesort", "quicksort", nil).upTo(2000).pastNetworks().over("sort.merge"),
		threads("sort.threads", sortInts).reaching(8).over("sort.quick"),
		recursive("sort.stable", sortRecords, "insertion sort", "mergesort", nil).upTo(500),
		recursive("select.quick", selectInts, "sorting", "quickselect", nil).upTo(1000).over("sort.quick"),
		direct("search.binary", searchInts, "linear scan", "binary search"),
		direct("search.prefetch", searchInts, "binary search", "prefetching"),
		recursive("closest.divide", closestPair, "brute force", "divide and conquer", harness.Halvings).over("sort.quick"),
	}
}
