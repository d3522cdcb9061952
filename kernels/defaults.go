package kernels

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/nat"
	"github.com/crossover/crossover/kernels/internal/poly"
	"github.com/crossover/crossover/kernels/internal/sorts"
)

// defaultValues has each threshold's default on the portable path, with AVX2, and
// with AVX-512. The faster an algorithm's leaves are, the earlier it pays. Where
// the processors that it was tuned on disagree, a value lies between them.
var defaultValues = map[string][3]int{
	"mul.digits":            {20, 20, 20},
	"mul.karatsuba":         {38, 80, 80},
	"mul.toom3":             {150, 200, 200},
	"mul.ntt":               {1000, 340, 230},
	"mul.lopsided":          {450, 110, 70},
	"mul.threads":           {800, 1200, 2500},
	"sqr.digits":            {32, 32, 32},
	"sqr.karatsuba":         {64, 140, 140},
	"sqr.toom3":             {160, 250, 250},
	"sqr.ntt":               {750, 460, 320},
	"exp.window":            {7, 7, 7},
	"exp.redc":              {120, 56, 56},
	"quorem.recursive":      {80, 40, 30},
	"quorem.newton":         {1250, 460, 460},
	"sqrt.newton":           {1500, 800, 400},
	"text.split":            {12, 24, 24},
	"setstring.split":       {60, 47, 40},
	"poly.karatsuba":        {40, 40, 40},
	"poly.ntt":              {300, 125, 88},
	"poly.threads":          {500, 1000, 2500},
	"poly.narrow":           {70, 330, 330},
	"poly.pack":             {12, 50, 70},
	"poly.binary":           {4, 30, 24},
	"matmul.pack":           {190, 96, 112},
	"matmul.threads":        {24, 56, 68},
	"matmul.strassen":       {300, 520, 1600},
	"matmul32.pack":         {190, 112, 128},
	"matmul32.threads":      {24, 72, 88},
	"matmul32.strassen":     {320, 700, 1600},
	"matmulint.threads":     {24, 24, 24},
	"matmulint.strassen":    {200, 200, 200},
	"matmulcomplex.gauss":   {24, 40, 40},
	"matmulcomplex.threads": {24, 64, 84},
	"inverse.schur":         {24, 14, 14},
	"solve.split":           {12, 17, 17},
	"gram.split":            {24, 80, 96},
	"sort.merge":            {15, 9, 8},
	"sort.quick":            {80, 65, 129},
	"sort.threads":          {1200, 4000, 11000},
	"sort.stable":           {24, 24, 24},
	"sort.gather":           {50, 50, 14},
	"sort.strings":          {32, 14, 14},
	"select.quick":          {9, 33, 129},
	"search.binary":         {8, 8, 8},
	"search.prefetch":       {4500, 4500, 4500},
	"closest.divide":        {48, 35, 35},
	"closest.split":         {7, 7, 7},
}

// withIFMA has those that differ where the schoolbook method is faster still.
var withIFMA = map[string]int{
	"mul.digits":    12,
	"mul.karatsuba": 112,
	"mul.toom3":     400,
	"mul.ntt":       380,
	"mul.lopsided":  130,
	"sqr.digits":    17,
	"sqr.karatsuba": 165,
	"sqr.toom3":     500,
	"sqr.ntt":       560,
	"exp.redc":      25,
	"quorem.newton": 40,
}

// defaultsFor returns the thresholds of an untuned machine.
func defaultsFor(p cpu.Path, caches cpu.Caches) *cutoffs {
	c := &cutoffs{
		nat:  nat.Cutoffs{Path: p, Exact: nat.MaxExact},
		poly: poly.Cutoffs{Path: p},
		gemm: gemm.Families{
			Float64: gemm.Cutoffs{Path: p, Blocks: gemm.BlocksFor(p, caches, 8)},
			Float32: gemm.Cutoffs{Path: p, Blocks: gemm.BlocksFor(p, caches, 4)},
			Int64:   gemm.Cutoffs{Path: p, Blocks: gemm.BlocksFor(cpu.Portable, caches, 8), Pack: 64},
		},
		sorts: sorts.Cutoffs{Path: p},
	}
	column := 0
	if p.Has(cpu.AVX512) {
		column = 2
	} else if p.Has(cpu.AVX2) {
		column = 1
	}
	for _, t := range c.named() {
		if values, ok := defaultValues[t.name]; ok { // block sizes follow the caches
			*t.value = values[column]
		}
		if value, ok := withIFMA[t.name]; ok && p.Has(cpu.IFMA) {
			*t.value = value
		}
	}
	return c
}
