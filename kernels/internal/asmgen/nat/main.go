// Command nat writes the MULX/ADX routines of package nat.
package main

import . "github.com/mmcloughlin/avo/build"

//go:generate go run . -out ../../nat/arith_amd64.s

func main() {
	ConstraintExpr("!purego")
	schoolbook()
	twoOperands("addADX", ADCQ)
	twoOperands("subADX", SBBQ)
	threeOperands("addAddADX", false)
	threeOperands("addSubADX", true)
	Generate()
}
