//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SUM leaves the sum of the lanes of Y0 in X0.
#define SUM \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VUNPCKHPD    X0, X0, X1; \
	VADDSD       X1, X0, X0

// PRODUCT adds to Y0 the products of the masked lanes at an offset from w and x.
#define PRODUCT(offset, mask, w, x) \
	VMASKMOVPD  offset(w), mask, Y1; \
	VMASKMOVPD  offset(x), mask, Y2; \
	VFMADD231PD Y1, Y2, Y0

// func runAVX2(s *realSweep, from, to int, forcing unsafe.Pointer, mask *int64)
// It is runGo, but unless the blocks are inverted it ends after the first gather. Throughout, R8 is s, R9 the interval, R10 z,
// R11 rhs, R12 the bytes of a piece, and Y13 to Y15 mask a piece.
TEXT ·runAVX2(SB), NOSPLIT, $32-40
	MOVQ    s+0(FP), R8
	MOVQ    from+8(FP), R9
	MOVQ    mask+32(FP), AX
	VMOVUPD (AX), Y13
	VMOVUPD 32(AX), Y14
	VMOVUPD 64(AX), Y15
	MOVQ    realSweep_z(R8), R10
	MOVQ    realSweep_rhs(R8), R11
	MOVQ    realSweep_rule(R8), AX
	MOVQ    rule_m(AX), AX
	MOVQ    AX, m-8(SP)
	LEAQ    8(AX*8), R12

interval:
	CMPQ R9, to+16(FP)
	JGE  done

	// The right-hand side begins as the forcing. Its storage is padded.
	MOVQ   (realSweep_rhs+8)(R8), CX
	MOVQ   forcing+24(FP), SI
	XORQ   AX, AX
	VXORPD Y0, Y0, Y0
	TESTQ  SI, SI
	JNZ    forced

zero:
	VMOVUPD Y0, (R11)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     zero
	JMP     start

forced:
	MOVQ  CX, DX
	IMULQ R9, DX
	LEAQ  (SI)(DX*8), SI

copy:
	MOVQ (SI)(AX*8), DX
	MOVQ DX, (R11)(AX*8)
	INCQ AX
	CMPQ AX, CX
	JLT  copy

start:
	MOVQ realSweep_start(R8), SI
	MOVQ (SI)(R9*8), SI
	LEAQ (R10)(SI*8), SI
	MOVQ realSweep_dim(R8), CX
	MOVQ R11, DI

variable:
	VMOVSD (SI), X0
	TESTQ  R9, R9
	JNZ    jump
	VDIVSD realSweep_twist(R8), X0, X0

jump:
	VADDSD (DI), X0, X0
	VMOVSD X0, (DI)
	ADDQ   $8, SI
	ADDQ   R12, DI
	DECQ   CX
	JNZ    variable

	// The delayed terms. R13 is the tap.
	MOVQ realSweep_taps(R8), R13
	MOVQ (realSweep_taps+8)(R8), AX
	MOVQ AX, left-16(SP)

tap:
	DECQ  left-16(SP)
	JL    blocks
	MOVQ  m-8(SP), DX
	IMULQ R9, DX
	MOVQ  realTap_source(R13), BX
	LEAQ  (BX)(DX*8), BX                // the source of the point
	MOVQ  realTap_lag(R13), SI
	MOVQ  DX, AX
	IMULQ R12, AX
	MOVQ  lag_basis(SI), SI
	ADDQ  AX, SI                        // its basis
	MOVQ  (realTap_rows+8)(R13), R15
	IMULQ R15, DX
	MOVQ  realTap_gain(R13), DI
	LEAQ  (DI)(DX*8), DI                // its gains
	MOVQ  $8, CX                        // its offset in a piece

point:
	MOVQ   (BX), AX
	TESTQ  AX, AX
	JS     nextpoint
	LEAQ   (R10)(AX*8), AX
	VXORPD Y0, Y0, Y0
	PRODUCT(0, Y13, SI, AX)
	PRODUCT(32, Y14, SI, AX)
	CMPQ   R12, $64
	JLE    read
	PRODUCT(64, Y15, SI, AX)

read:
	SUM
	MOVQ realTap_rows(R13), R14
	XORQ AX, AX

row:
	MOVQ        (R14)(AX*8), DX
	IMULQ       R12, DX
	ADDQ        CX, DX
	VMOVSD      (R11)(DX*1), X1
	VFMADD231SD (DI)(AX*8), X0, X1
	VMOVSD      X1, (R11)(DX*1)
	INCQ        AX
	CMPQ        AX, R15
	JLT         row

nextpoint:
	ADDQ $8, BX
	ADDQ R12, SI
	LEAQ (DI)(R15*8), DI
	ADDQ $8, CX
	CMPQ CX, R12
	JLT  point
	ADDQ $realTap__size, R13
	JMP  tap

	// Each block's inverse times its part of the right-hand side, 16 rows
	// at a time and then 8, past the zeros. R13 is the part.
blocks:
	CMPB  realSweep_inverted(R8), $0
	JEQ   done
	MOVQ  (realSweep_rhs+8)(R8), AX
	IMULQ R9, AX
	ADDQ  realSweep_now(R8), AX
	LEAQ  (R10)(AX*8), AX
	MOVQ  AX, values-24(SP)
	MOVQ  realSweep_parts(R8), AX
	LEAQ  (R9)(R9*2), DX
	MOVQ  (AX)(DX*8), R13
	MOVQ  8(AX)(DX*8), AX
	MOVQ  AX, left-16(SP)

part:
	MOVQ realPart_from(R13), AX
	MOVQ realPart_to(R13), CX
	MOVQ values-24(SP), DI
	LEAQ (DI)(AX*8), DI
	LEAQ (R11)(AX*8), DX
	MOVQ DX, first-32(SP)
	LEAQ (R11)(CX*8), R14     // the end of the part's right-hand side
	SUBQ AX, CX
	ADDQ $7, CX
	ANDQ $-8, CX              // the rows that are left
	LEAQ (CX*8), R15          // the stride in bytes
	MOVQ realPart_inverse(R13), SI

rows:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	MOVQ   SI, AX
	MOVQ   first-32(SP), BX
	CMPQ   CX, $16
	JLT    narrow
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

wide:
	MOVQ         (BX), DX
	SHLQ         $1, DX // drops the sign
	JZ           nextwide
	VBROADCASTSD (BX), Y4
	VFMADD231PD  (AX), Y4, Y0
	VFMADD231PD  32(AX), Y4, Y1
	VFMADD231PD  64(AX), Y4, Y2
	VFMADD231PD  96(AX), Y4, Y3

nextwide:
	ADDQ    R15, AX
	ADDQ    $8, BX
	CMPQ    BX, R14
	JNE     wide
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	ADDQ    $128, DI
	ADDQ    $128, SI
	SUBQ    $16, CX
	JNZ     rows
	JMP     nextpart

narrow:
	MOVQ         (BX), DX
	SHLQ         $1, DX
	JZ           nextnarrow
	VBROADCASTSD (BX), Y4
	VFMADD231PD  (AX), Y4, Y0
	VFMADD231PD  32(AX), Y4, Y1

nextnarrow:
	ADDQ    R15, AX
	ADDQ    $8, BX
	CMPQ    BX, R14
	JNE     narrow
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)

nextpart:
	ADDQ $realPart__size, R13
	DECQ left-16(SP)
	JNZ  part

	// The values at the end of the interval.
	MOVQ  realSweep_dim(R8), CX
	MOVQ  (realSweep_start+8)(R8), DI
	ADDQ  R9, DI
	IMULQ CX, DI
	ADDQ  realSweep_ends(R8), DI
	LEAQ  (R10)(DI*8), DI
	MOVQ  realSweep_rule(R8), SI
	MOVQ  rule_end(SI), SI
	MOVQ  values-24(SP), AX

end:
	VXORPD Y0, Y0, Y0
	PRODUCT(0, Y13, SI, AX)
	PRODUCT(32, Y14, SI, AX)
	CMPQ   R12, $64
	JLE    store
	PRODUCT(64, Y15, SI, AX)

store:
	SUM
	VMOVSD X0, (DI)
	ADDQ   $8, DI
	ADDQ   R12, AX
	DECQ   CX
	JNZ    end
	INCQ   R9
	JMP    interval

done:
	VZEROUPPER
	RET
