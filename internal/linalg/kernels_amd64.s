//go:build !purego

#include "textflag.h"

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

sixteen:
	CMPQ        CX, $16
	JLT         four
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $16, CX
	JMP         sixteen

four:
	CMPQ        CX, $4
	JLT         sum
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $4, CX
	JMP         four

sum:
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0

one:
	TESTQ       CX, CX
	JZ          done
	VMOVSD      (SI), X4
	VFMADD231SD (DI), X4, X0
	ADDQ        $8, SI
	ADDQ        $8, DI
	DECQ        CX
	JMP         one

done:
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

// func axpyAVX2(y []float64, a float64, x []float64)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), CX
	VBROADCASTSD a+24(FP), Y0

eight:
	CMPQ        CX, $8
	JLT         one
	VMOVUPD     (DI), Y1
	VMOVUPD     32(DI), Y2
	VFMADD231PD (SI), Y0, Y1
	VFMADD231PD 32(SI), Y0, Y2
	VMOVUPD     Y1, (DI)
	VMOVUPD     Y2, 32(DI)
	ADDQ        $64, SI
	ADDQ        $64, DI
	SUBQ        $8, CX
	JMP         eight

one:
	TESTQ       CX, CX
	JZ          done
	VMOVSD      (DI), X1
	VFMADD231SD (SI), X0, X1
	VMOVSD      X1, (DI)
	ADDQ        $8, SI
	ADDQ        $8, DI
	DECQ        CX
	JMP         one

done:
	VZEROUPPER
	RET

// func gemvAVX2(y, a, x []float64)
// It takes 16 rows at a time, and then 8.
TEXT ·gemvAVX2(SB), NOSPLIT, $0-72
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), CX  // the rows that are left
	MOVQ a_base+24(FP), SI
	MOVQ x_base+48(FP), R8
	MOVQ x_len+56(FP), R9
	LEAQ (R8)(R9*8), R9   // the end of x
	MOVQ CX, R10
	SHLQ $3, R10          // the stride in bytes

block:
	TESTQ  CX, CX
	JZ     done
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	MOVQ   SI, AX
	MOVQ   R8, BX
	CMPQ   CX, $16
	JLT    narrow

wide:
	CMPQ         BX, R9
	JEQ          storewide
	MOVQ         (BX), DX
	SHLQ         $1, DX // drops the sign
	JZ           nextwide
	VBROADCASTSD (BX), Y4
	VFMADD231PD  (AX), Y4, Y0
	VFMADD231PD  32(AX), Y4, Y1
	VFMADD231PD  64(AX), Y4, Y2
	VFMADD231PD  96(AX), Y4, Y3

nextwide:
	ADDQ R10, AX
	ADDQ $8, BX
	JMP  wide

storewide:
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	ADDQ    $128, DI
	ADDQ    $128, SI
	SUBQ    $16, CX
	JMP     block

narrow:
	CMPQ         BX, R9
	JEQ          storenarrow
	MOVQ         (BX), DX
	SHLQ         $1, DX
	JZ           nextnarrow
	VBROADCASTSD (BX), Y4
	VFMADD231PD  (AX), Y4, Y0
	VFMADD231PD  32(AX), Y4, Y1

nextnarrow:
	ADDQ R10, AX
	ADDQ $8, BX
	JMP  narrow

storenarrow:
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)

done:
	VZEROUPPER
	RET

// func eliminateAVX2(a []float64, stride, k int)
TEXT ·eliminateAVX2(SB), NOSPLIT, $0-40
	MOVQ   a_base+0(FP), DI
	MOVQ   a_len+8(FP), R9
	LEAQ   (DI)(R9*8), R9 // the end of a
	MOVQ   stride+24(FP), R10
	SHLQ   $3, R10
	MOVQ   k+32(FP), R8
	MOVQ   R8, SI
	IMULQ  R10, SI
	ADDQ   DI, SI         // the column k
	VXORPD X5, X5, X5
	VSUBSD (SI)(R8*8), X5, X5

column:
	CMPQ         DI, R9
	JEQ          done
	CMPQ         DI, SI
	JEQ          next
	MOVQ         (DI)(R8*8), DX
	SHLQ         $1, DX
	JZ           next
	VBROADCASTSD (DI)(R8*8), Y0
	XORQ         AX, AX

rows:
	VMOVUPD      (DI)(AX*1), Y1
	VMOVUPD      32(DI)(AX*1), Y2
	VFNMADD231PD (SI)(AX*1), Y0, Y1
	VFNMADD231PD 32(SI)(AX*1), Y0, Y2
	VMOVUPD      Y1, (DI)(AX*1)
	VMOVUPD      Y2, 32(DI)(AX*1)
	ADDQ         $64, AX
	CMPQ         AX, R10
	JLT          rows
	VMULSD       X5, X0, X0
	VMOVSD       X0, (DI)(R8*8)

next:
	ADDQ R10, DI
	JMP  column

done:
	VZEROUPPER
	RET
