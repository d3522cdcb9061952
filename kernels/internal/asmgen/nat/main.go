// Command nat writes the MULX/ADX, AVX2 and IFMA routines of package nat.
package main

import . "github.com/mmcloughlin/avo/build"

//go:generate go run . -out ../../nat/arith_amd64.s

func main() {
	ConstraintExpr("!purego")
	schoolbook()
	square()
	montgomery()
	twoOperands("addADX", ADCQ)
	twoOperands("subADX", SBBQ)
	addBlocks()
	addShifted()
	halve("halfSumADX", ADDQ, ADCQ)
	halve("halfDiffADX", SUBQ, SBBQ)
	third()
	subMul()
	mulAddWord()
	digitProduct()
	digitSquare()
	doubleProduct()
	doubleSquare()
	divide()
	divideTwice()
	shift()
	Generate()
}
