package kernels

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/nat"
	"github.com/crossover/crossover/kernels/internal/poly"
	"github.com/crossover/crossover/kernels/internal/sorts"
)

// defaultValues has each threshold's default on the portable path, with AVX2, and
// with AVX-512. The faster an algorithm's leaves are, the earlier it pays.
var defaultValues = map[string][3]int{
	"mul.karatsuba":         {38, 40, 40},
	"mul.toom3":             {120, 130, 130},
	"mul.ntt":               {520, 260, 165},
	"mul.lopsided":          {200, 90, 44},
	"mul.threads":           {2000, 6000, 7000},
	"sqr.karatsuba":         {64, 58, 58},
	"sqr.toom3":             {160, 200, 200},
	"sqr.ntt":               {750, 400, 225},
	"exp.window":            {7, 7, 7},
	"exp.redc":              {300, 250, 180},
	"poly.karatsuba":        {40, 40, 40},
	"poly.ntt":              {300, 140, 80},
	"poly.threads":          {2000, 4000, 5000},
	"matmul.pack":           {64, 80, 104},
	"matmul.threads":        {32, 72, 80},
	"matmul.strassen":       {200, 1000, 2000},
	"matmul32.pack":         {64, 96, 104},
	"matmul32.threads":      {32, 100, 120},
	"matmul32.strassen":     {200, 1200, 2000},
	"matmulint.threads":     {24, 24, 24},
	"matmulint.strassen":    {200, 200, 200},
	"matmulcomplex.gauss":   {24, 40, 40},
	"matmulcomplex.threads": {48, 64, 80},
	"inverse.schur":         {24, 12, 12},
	"sort.merge":            {18, 9, 9},
	"sort.quick":            {40, 32, 100},
	"sort.threads":          {4000, 25000, 50000},
	"sort.stable":           {20, 20, 20},
	"select.quick":          {12, 33, 129},
	"search.binary":         {7, 7, 7},
	"search.prefetch":       {60000, 60000, 60000},
	"closest.divide":        {20, 20, 20},
}

// defaultsFor returns the thresholds of an untuned machine.
func defaultsFor(p cpu.Path, caches cpu.Caches) *cutoffs {
	c := &cutoffs{
		nat:  nat.Cutoffs{Path: p, Exact: nat.MaxExact},
		poly: poly.Cutoffs{Path: p},
		gemm: gemm.Families{
			Float64: gemm.Cutoffs{Path: p, Blocks: gemm.BlocksFor(caches, 8)},
			Float32: gemm.Cutoffs{Path: p, Blocks: gemm.BlocksFor(caches, 4)},
			Int64:   gemm.Cutoffs{Path: p, Blocks: gemm.BlocksFor(caches, 8), Pack: 64},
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
	}
	return c
}
