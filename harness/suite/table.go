package suite

import (
	"time"

	"github.com/crossover/crossover/harness"
)

// The three classic crossovers come first, so that even a short run settles them. Strassen's
// may lie where a call takes a twentieth of a second, and a race needs some hundred of those.
const (
	classicReserve  = time.Second
	strassenReserve = 7 * time.Second
)

// Knobs returns a Knob for each threshold of the kernels, as it is tuned unless the caller
// changes it. A run tunes each after those that it builds on.
func Knobs() []Knob {
	var knobs []Knob
	for _, family := range [][]Knob{integerRows(), divisionRows(), polynomialRows(), matrixRows(), sortingRows()} {
		for _, k := range family {
			knobs = append(knobs, k.withGuesses())
		}
	}
	return knobs
}

func integerRows() []Knob {
	return []Knob{
		recursive("mul.karatsuba", mul, "schoolbook", "Karatsuba", harness.Halvings).after("mul.digits").
			disabling("mul.toom3", "mul.ntt", "mul.lopsided").first(classicReserve),
		recursive("mul.toom3", mul, "Karatsuba", "Toom-3", thirds).
			after("mul.karatsuba").disabling("mul.ntt", "mul.lopsided"),
		transform("mul.ntt", mul, "Toom-3").after("mul.karatsuba", "mul.toom3").disabling("mul.lopsided"),
		transform("mul.lopsided", mulLopsided, "balanced pieces").after("mul.karatsuba", "mul.toom3", "mul.ntt"),
		threads("mul.threads", mul).doing(transformPieces).after("mul.ntt").enabling("mul.ntt"),

		recursive("sqr.karatsuba", sqr, "schoolbook", "Karatsuba", harness.Halvings).after("sqr.digits").
			// A long schoolbook square is cut into products, which must be schoolbook too.
			disabling("sqr.toom3", "sqr.ntt", "mul.karatsuba", "mul.toom3", "mul.ntt", "mul.lopsided").levelsUpTo(512),
		recursive("sqr.toom3", sqr, "Karatsuba", "Toom-3", thirds).after("sqr.karatsuba").disabling("sqr.ntt"),
		transform("sqr.ntt", sqr, "Toom-3").after("sqr.karatsuba", "sqr.toom3").disabling("mul.lopsided"),

		setting("exp.window", "bits", exp, 12, 20).after("mul.karatsuba", "sqr.karatsuba", "exp.redc"),
		direct("exp.redc", expShort, "reduction by rows", "reduction by products").
			after("mul.karatsuba", "mul.ntt", "sqr.karatsuba", "sqr.ntt").costly(2),

		digits("mul.digits", mul).disabling("mul.karatsuba", "mul.toom3", "mul.ntt", "mul.lopsided"),
		digits("sqr.digits", sqr).disabling("sqr.karatsuba", "sqr.toom3", "sqr.ntt"),
	}
}

func divisionRows() []Knob {
	return []Knob{
		irregular("quorem.recursive", quoRem, "schoolbook", "recursive division", 300).
			after("mul.karatsuba").disabling("quorem.newton"),
		direct("quorem.newton", quoRem, "recursive division", "Newton's reciprocal").
			after("mul.ntt", "quorem.recursive").costly(1),
		irregular("sqrt.newton", sqrt, "Zimmermann's root", "Newton's root", 2000).after("mul.ntt", "quorem.recursive"),
		irregular("text.split", text, "repeated division", "divide and conquer", 200).after("quorem.recursive"),
		irregular("setstring.split", setString, "Horner's rule", "divide and conquer", 400).after("mul.karatsuba"),
	}
}

func polynomialRows() []Knob {
	return []Knob{
		recursive("poly.karatsuba", polyMul, "schoolbook", "Karatsuba", harness.Halvings).disabling("poly.ntt"),
		direct("poly.ntt", polyMul, "Karatsuba", "transform").after("poly.karatsuba"),
		threads("poly.threads", polyMul).after("poly.ntt").enabling("poly.ntt"),
		direct("poly.narrow", polyMulNarrow, "schoolbook", "transform").disabling("poly.pack").reaching("poly.threads"),
		direct("poly.pack", polyMulPacked, "one to a word", "several to a word").after("poly.narrow"),
		recursive("poly.binary", polyMulBinary, "schoolbook", "Karatsuba", harness.Halvings).levelsUpTo(300),
	}
}

func matrixRows() []Knob {
	return []Knob{
		blockSize("matmul.cols", slab(matMul64), 8, 600, 700).
			enabling("matmul.pack").disabling("matmul.strassen"),
		packing("matmul.pack", matMul64).after("matmul.cols").disabling("matmul.strassen"),
		threads("matmul.threads", matMul64).after("matmul.pack").disabling("matmul.strassen"),
		strassen("matmul.strassen", matMul64, 6).after("matmul.cols", "matmul.pack").first(strassenReserve).
			against(pair{lower: "naive", upper: "Strassen", textbook: textbookStrassen, name: "naive"}),

		blockSize("matmul32.cols", slab(matMul32), 4, 780, 900).
			enabling("matmul32.pack").disabling("matmul32.strassen"),
		packing("matmul32.pack", matMul32).after("matmul32.cols").disabling("matmul32.strassen"),
		threads("matmul32.threads", matMul32).after("matmul32.pack").disabling("matmul32.strassen"),
		strassen("matmul32.strassen", matMul32, 4).after("matmul32.cols", "matmul32.pack"),

		threads("matmulint.threads", matMulInt).disabling("matmulint.strassen"),
		strassen("matmulint.strassen", matMulInt, 2),

		direct("matmulcomplex.gauss", matMulComplex, "four products", "Gauss's three").
			after("matmul.pack").disabling("matmul.strassen"),
		threads("matmulcomplex.threads", matMulComplex).after("matmulcomplex.gauss").disabling("matmul.strassen"),

		irregular("inverse.schur", inverse, "elimination", "Schur complements", 100).after("matmul.pack"),
		irregular("solve.split", solveLower, "substitution", "halving", 100).after("matmul.pack"),
		irregular("gram.split", gram, "the whole square", "halving", 100).after("matmul.pack"),
	}
}

func sortingRows() []Knob {
	return []Knob{
		irregular("sort.merge", sortInts, "insertion sort", afterInsertion(), 300).
			disabling("sort.quick").first(classicReserve).
			against(pair{lower: "insertion sort", upper: "mergesort", textbook: textbookMergesort, name: "textbook"}),
		irregular("sort.quick", sortInts, "mergesort", "quicksort", 2000).doing(pastNetworks).after("sort.merge"),
		threads("sort.threads", sortInts).after("sort.quick"),
		irregular("sort.stable", sortRecords, "insertion sort", "mergesort", 500),
		direct("sort.gather", sortByKey, "moving in place", "moving from a copy").reaching("sort.quick"),
		direct("sort.strings", sortStrings, "comparisons", "bytes as numbers").reaching("sort.quick"),
		irregular("select.quick", selectInts, "sorting", "quickselect", 1000).after("sort.merge", "sort.quick"),

		direct("search.binary", searchInts, "linear scan", "binary search").disabling("search.prefetch"),
		direct("search.prefetch", searchInts, "binary search", "prefetching").enabling("search.binary"),

		direct("closest.divide", closestPair, "brute force", "divide and conquer").
			after("sort.merge", "sort.quick", "closest.split"),
		recursive("closest.split", closestPair, "brute force", "another split", harness.Halvings).
			after("sort.merge", "sort.quick").enabling("closest.divide"),
	}
}
