//go:build !purego

#include "textflag.h"

// The dense loops take 16 numbers a turn and the rest one by one.
// DI points into y, SI into x, CX counts what is left, and Y0 holds a.

#define ADD_SCALED(offset) \
	VMOVUPD     offset(DI), Y1     \
	VFMADD231PD offset(SI), Y0, Y1 \
	VMOVUPD     Y1, offset(DI)

#define DOT(offset, sum) \
	VMOVUPD     offset(DI), Y1 \
	VFMADD231PD offset(SI), Y1, sum

#define DOT_ADD_SCALED(offset, sum) \
	VMOVUPD     offset(DI), Y1 \
	VMOVUPD     offset(SI), Y2 \
	VFMADD231PD Y2, Y1, sum    \
	VFMADD231PD Y2, Y0, Y1     \
	VMOVUPD     Y1, offset(DI)

#define ADVANCE(count) \
	ADDQ $(8*count), DI \
	ADDQ $(8*count), SI \
	SUBQ $count, CX

#define CLEAR_SUMS \
	VXORPD Y4, Y4, Y4 \
	VXORPD Y5, Y5, Y5 \
	VXORPD Y6, Y6, Y6 \
	VXORPD Y7, Y7, Y7

// FOLD_SUMS leaves the total of Y4 to Y7 in X4.
#define FOLD_SUMS \
	VADDPD       Y5, Y4, Y4 \
	VADDPD       Y7, Y6, Y6 \
	VADDPD       Y6, Y4, Y4 \
	VEXTRACTF128 $1, Y4, X5 \
	VADDPD       X5, X4, X4 \
	VHADDPD      X4, X4, X4

// func addScaledAVX2(y []float64, a float64, x []float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	MOVQ         x_base+32(FP), SI

wide:
	CMPQ CX, $16
	JLT  rest
	ADD_SCALED(0)
	ADD_SCALED(32)
	ADD_SCALED(64)
	ADD_SCALED(96)
	ADVANCE(16)
	JMP  wide

rest:
	TESTQ       CX, CX
	JEQ         done
	VMOVSD      (DI), X1
	VFMADD231SD (SI), X0, X1
	VMOVSD      X1, (DI)
	ADVANCE(1)
	JMP         rest

done:
	VZEROUPPER
	RET

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	CLEAR_SUMS

wide:
	CMPQ CX, $16
	JLT  fold
	DOT(0, Y4)
	DOT(32, Y5)
	DOT(64, Y6)
	DOT(96, Y7)
	ADVANCE(16)
	JMP  wide

fold:
	FOLD_SUMS

rest:
	TESTQ       CX, CX
	JEQ         done
	VMOVSD      (DI), X1
	VFMADD231SD (SI), X1, X4
	ADVANCE(1)
	JMP         rest

done:
	VMOVSD X4, ret+48(FP)
	VZEROUPPER
	RET

// func dotAddScaledAVX2(y []float64, a float64, x []float64) float64
TEXT ·dotAddScaledAVX2(SB), NOSPLIT, $0-64
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	MOVQ         x_base+32(FP), SI
	CLEAR_SUMS

wide:
	CMPQ CX, $16
	JLT  fold
	DOT_ADD_SCALED(0, Y4)
	DOT_ADD_SCALED(32, Y5)
	DOT_ADD_SCALED(64, Y6)
	DOT_ADD_SCALED(96, Y7)
	ADVANCE(16)
	JMP  wide

fold:
	FOLD_SUMS

rest:
	TESTQ       CX, CX
	JEQ         done
	VMOVSD      (DI), X1
	VFMADD231SD (SI), X1, X4
	VFMADD231SD (SI), X0, X1
	VMOVSD      X1, (DI)
	ADVANCE(1)
	JMP         rest

done:
	VMOVSD X4, ret+56(FP)
	VZEROUPPER
	RET

#define ADD_PAIR(offset, sum) \
	MOVL   offset(SI), AX \
	ADDQ   AX, AX         \
	VADDPD (DI)(AX*8), sum, sum

// func sumPairsAVX2(pairs []Pair, at []int32) (first, second float64)
TEXT ·sumPairsAVX2(SB), NOSPLIT, $0-64
	MOVQ   pairs_base+0(FP), DI
	MOVQ   at_base+24(FP), SI
	MOVQ   at_len+32(FP), CX
	VXORPD X4, X4, X4
	VXORPD X5, X5, X5
	VXORPD X6, X6, X6
	VXORPD X7, X7, X7

wide:
	CMPQ CX, $4
	JLT  rest
	ADD_PAIR(0, X4)
	ADD_PAIR(4, X5)
	ADD_PAIR(8, X6)
	ADD_PAIR(12, X7)
	ADDQ $16, SI
	SUBQ $4, CX
	JMP  wide

rest:
	TESTQ CX, CX
	JEQ   done
	ADD_PAIR(0, X4)
	ADDQ  $4, SI
	DECQ  CX
	JMP   rest

done:
	VADDPD  X5, X4, X4
	VADDPD  X7, X6, X6
	VADDPD  X6, X4, X4
	VMOVSD  X4, first+48(FP)
	VMOVHPD X4, second+56(FP)
	RET

// func sumGroupsAVX2(sums, pairs []Pair, lengths []int32, indices [][4]int32)
TEXT ·sumGroupsAVX2(SB), NOSPLIT, $0-96
	MOVQ sums_base+0(FP), R8
	MOVQ pairs_base+24(FP), DI
	MOVQ lengths_base+48(FP), R9
	MOVQ lengths_len+56(FP), R10
	MOVQ indices_base+72(FP), SI

group:
	TESTQ  R10, R10
	JEQ    done
	MOVL   (R9), CX
	VXORPD X4, X4, X4
	VXORPD X5, X5, X5
	VXORPD X6, X6, X6
	VXORPD X7, X7, X7

entry:
	ADD_PAIR(0, X4)
	ADD_PAIR(4, X5)
	ADD_PAIR(8, X6)
	ADD_PAIR(12, X7)
	ADDQ $16, SI
	DECQ CX
	JNE  entry

	VMOVUPD X4, (R8)
	VMOVUPD X5, 16(R8)
	VMOVUPD X6, 32(R8)
	VMOVUPD X7, 48(R8)
	ADDQ    $64, R8
	ADDQ    $4, R9
	DECQ    R10
	JMP     group

done:
	RET
