package suite

import "github.com/crossover/crossover/harness"

// Knobs returns a Knob for each threshold of the kernels, as it is tuned unless
// the caller changes it. Each is tuned after those above it that it names.
func Knobs() []Knob {
	matMul64 := matMul[float64]("MatMul")
	return []Knob{
		recursive("mul.karatsuba", mul, "schoolbook", "Karatsuba", harness.Halvings).below("mul.toom3", "mul.ntt"),
		recursive("mul.toom3", mul, "Karatsuba", "Toom-3", thirds).over("mul.karatsuba").below("mul.ntt"),
		direct("mul.ntt", mul, "Toom-3", "transform").over("mul.karatsuba", "mul.toom3"),
		direct("mul.lopsided", mulLopsided, "balanced pieces", "transform").over("mul.karatsuba", "mul.toom3", "mul.ntt"),
		threads("mul.threads", mul).over("mul.ntt"),
		recursive("sqr.karatsuba", sqr, "schoolbook", "Karatsuba", harness.Halvings).below("sqr.toom3", "sqr.ntt"),
		recursive("sqr.toom3", sqr, "Karatsuba", "Toom-3", thirds).over("sqr.karatsuba").below("sqr.ntt"),
		direct("sqr.ntt", sqr, "Toom-3", "transform").over("sqr.karatsuba", "sqr.toom3"),
		setting("exp.window", "bits", exp, [2]int{3, 9}, 16, 32).over("mul.karatsuba", "sqr.karatsuba"),
		direct("exp.redc", expShort, "reduction by rows", "reduction by products").over("mul.ntt", "sqr.ntt").costly(2),
		recursive("poly.karatsuba", polyMul, "schoolbook", "Karatsuba", harness.Halvings).below("poly.ntt"),
		direct("poly.ntt", polyMul, "Karatsuba", "transform").over("poly.karatsuba"),
		threads("poly.threads", polyMul).over("poly.ntt"),
		strassen("matmul.strassen", matMul64).against(rival{"naive", "Strassen", [2]int{2, 128}, naiveMatMul}),
		recursive("sort.merge", sortInts, "insertion sort", "mergesort", harness.Halvings),
		recursive("sort.stable", sortRecords, "insertion sort", "mergesort", harness.Halvings),
	}
}
