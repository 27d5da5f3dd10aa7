//go:build !purego

#include "textflag.h"

// The loops take 32 numbers a turn, and the rest by eights under the mask K1.
// DI points into y, SI into x, CX counts what is left, and Z0 holds a.

#define LOAD(offset) \
	VMOVUPD offset(DI), Z1 \
	VMOVUPD offset(SI), Z2

#define LOAD_MASKED \
	MOVL      $0xff, AX    \
	BZHIL     CX, AX, AX   \
	KMOVW     AX, K1       \
	VMOVUPD.Z (DI), K1, Z1 \
	VMOVUPD.Z (SI), K1, Z2

#define DOT(sum) VFMADD231PD Z2, Z1, sum

#define ADD_SCALED(offset) \
	VFMADD231PD Z2, Z0, Z1 \
	VMOVUPD     Z1, offset(DI)

#define ADD_SCALED_MASKED \
	VFMADD231PD Z2, Z0, Z1 \
	VMOVUPD     Z1, K1, (DI)

#define ADVANCE(count) \
	ADDQ $(8*count), DI \
	ADDQ $(8*count), SI \
	SUBQ $count, CX

#define CLEAR_SUMS \
	VXORPD X4, X4, X4 \
	VXORPD X5, X5, X5 \
	VXORPD X6, X6, X6 \
	VXORPD X7, X7, X7

// FOLD_SUMS leaves the total of Z4 to Z7 in X4.
#define FOLD_SUMS \
	VADDPD        Z5, Z4, Z4 \
	VADDPD        Z7, Z6, Z6 \
	VADDPD        Z6, Z4, Z4 \
	VEXTRACTF64X4 $1, Z4, Y5 \
	VADDPD        Y5, Y4, Y4 \
	VEXTRACTF128  $1, Y4, X5 \
	VADDPD        X5, X4, X4 \
	VHADDPD       X4, X4, X4

// func addScaledAVX512(y []float64, a float64, x []float64)
TEXT ·addScaledAVX512(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD a+24(FP), Z0
	MOVQ         x_base+32(FP), SI

wide:
	CMPQ CX, $32
	JLT  rest
	LOAD(0); ADD_SCALED(0)
	LOAD(64); ADD_SCALED(64)
	LOAD(128); ADD_SCALED(128)
	LOAD(192); ADD_SCALED(192)
	ADVANCE(32)
	JMP  wide

rest:
	TESTQ CX, CX
	JLE   done
	LOAD_MASKED; ADD_SCALED_MASKED
	ADVANCE(8)
	JMP   rest

done:
	VZEROUPPER
	RET

// func dotAVX512(x, y []float64) float64
TEXT ·dotAVX512(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	CLEAR_SUMS

wide:
	CMPQ CX, $32
	JLT  rest
	LOAD(0); DOT(Z4)
	LOAD(64); DOT(Z5)
	LOAD(128); DOT(Z6)
	LOAD(192); DOT(Z7)
	ADVANCE(32)
	JMP  wide

rest:
	TESTQ CX, CX
	JLE   done
	LOAD_MASKED; DOT(Z4)
	ADVANCE(8)
	JMP   rest

done:
	FOLD_SUMS
	VMOVSD X4, ret+48(FP)
	VZEROUPPER
	RET

// func dotAddScaledAVX512(y []float64, a float64, x []float64) float64
TEXT ·dotAddScaledAVX512(SB), NOSPLIT, $0-64
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD a+24(FP), Z0
	MOVQ         x_base+32(FP), SI
	CLEAR_SUMS

wide:
	CMPQ CX, $32
	JLT  rest
	LOAD(0); DOT(Z4); ADD_SCALED(0)
	LOAD(64); DOT(Z5); ADD_SCALED(64)
	LOAD(128); DOT(Z6); ADD_SCALED(128)
	LOAD(192); DOT(Z7); ADD_SCALED(192)
	ADVANCE(32)
	JMP  wide

rest:
	TESTQ CX, CX
	JLE   done
	LOAD_MASKED; DOT(Z4); ADD_SCALED_MASKED
	ADVANCE(8)
	JMP   rest

done:
	FOLD_SUMS
	VMOVSD X4, ret+56(FP)
	VZEROUPPER
	RET
