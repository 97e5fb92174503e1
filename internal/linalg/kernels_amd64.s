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

// func scaleAVX2(a float64, x []float64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-32
	MOVQ         x_base+8(FP), SI
	MOVQ         x_len+16(FP), CX
	VBROADCASTSD a+0(FP), Y0

four:
	CMPQ    CX, $4
	JLT     one
	VMULPD  (SI), Y0, Y1
	VMOVUPD Y1, (SI)
	ADDQ    $32, SI
	SUBQ    $4, CX
	JMP     four

one:
	TESTQ  CX, CX
	JZ     done
	VMULSD (SI), X0, X1
	VMOVSD X1, (SI)
	ADDQ   $8, SI
	DECQ   CX
	JMP    one

done:
	VZEROUPPER
	RET

DATA  iota<>+0(SB)/8, $0
DATA  iota<>+8(SB)/8, $1
DATA  iota<>+16(SB)/8, $2
DATA  iota<>+24(SB)/8, $3
GLOBL iota<>(SB), RODATA|NOPTR, $32

// func eliminateAVX2(a []float64, stride, k int) int
// It takes 8 rows at a time, and masks the row k: a store of one element
// would hold up the next load of four.
TEXT ·eliminateAVX2(SB), NOSPLIT, $0-48
	MOVQ         a_base+0(FP), R11
	MOVQ         a_len+8(FP), R9
	LEAQ         (R11)(R9*8), R9    // the end of a
	MOVQ         stride+24(FP), R10
	SHLQ         $3, R10
	MOVQ         k+32(FP), R8
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X15
	VBROADCASTSD X15, Y15           // 1
	MOVQ         $4, AX
	VMOVQ        AX, X14
	VPBROADCASTQ X14, Y14
	VMOVDQU      iota<>(SB), Y13
	VPADDQ       Y13, Y14, Y14      // Y13 and Y14 count from 0 to 7

step:
	MOVQ   R8, SI
	IMULQ  R10, SI
	ADDQ   R11, SI           // the column k
	CMPQ   SI, R9
	JEQ    done
	VDIVSD (SI)(R8*8), X15, X6

	// Without their signs, numbers compare as integers, and 8 adds 3 to the exponent.
	MOVQ (SI)(R8*8), BX
	BTRQ $63, BX
	CMPQ BX, $0
	JEQ  done
	MOVQ $0x0030000000000000, AX
	ADDQ AX, BX
	MOVQ SI, DI

compare:
	MOVQ (DI)(R8*8), DX
	BTRQ $63, DX
	CMPQ DX, BX
	JHI  done
	ADDQ R10, DI
	CMPQ DI, R9
	JNE  compare

	// The 8 rows that hold the row k come last, since they hold the factors.
	VBROADCASTSD X6, Y6
	MOVQ         R8, R12
	ANDQ         $-8, R12
	SHLQ         $3, R12
	MOVQ         R8, AX
	ANDQ         $7, AX
	VMOVQ        AX, X0
	VPBROADCASTQ X0, Y0
	VPCMPEQQ     Y0, Y13, Y7
	VPCMPEQQ     Y0, Y14, Y8
	XORQ         AX, AX

rows:
	CMPQ    AX, R12
	JEQ     nextrows
	VMULPD  (SI)(AX*1), Y6, Y3
	VMULPD  32(SI)(AX*1), Y6, Y4
	VMOVUPD Y3, (SI)(AX*1)
	VMOVUPD Y4, 32(SI)(AX*1)
	MOVQ    R11, DI

column:
	CMPQ         DI, SI
	JEQ          next
	VBROADCASTSD (DI)(R8*8), Y0
	VMOVUPD      (DI)(AX*1), Y1
	VMOVUPD      32(DI)(AX*1), Y2
	VFNMADD231PD Y3, Y0, Y1
	VFNMADD231PD Y4, Y0, Y2
	VMOVUPD      Y1, (DI)(AX*1)
	VMOVUPD      Y2, 32(DI)(AX*1)

next:
	ADDQ R10, DI
	CMPQ DI, R9
	JNE  column

nextrows:
	ADDQ      $64, AX
	CMPQ      AX, R10
	JLT       rows
	VMOVUPD   (SI)(R12*1), Y3
	VMOVUPD   32(SI)(R12*1), Y4
	VBLENDVPD Y7, Y15, Y3, Y3
	VBLENDVPD Y8, Y15, Y4, Y4
	VMULPD    Y6, Y3, Y3
	VMULPD    Y6, Y4, Y4
	MOVQ      R11, DI

last:
	VBROADCASTSD (DI)(R8*8), Y0
	VANDNPD      (DI)(R12*1), Y7, Y1
	VANDNPD      32(DI)(R12*1), Y8, Y2
	VFNMADD231PD Y3, Y0, Y1
	VFNMADD231PD Y4, Y0, Y2
	VMOVUPD      Y1, (DI)(R12*1)
	VMOVUPD      Y2, 32(DI)(R12*1)
	ADDQ         R10, DI
	CMPQ         DI, R9
	JNE          last
	VMOVUPD      Y3, (SI)(R12*1)
	VMOVUPD      Y4, 32(SI)(R12*1)
	INCQ         R8
	JMP          step

done:
	MOVQ R8, ret+40(FP)
	VZEROUPPER
	RET

// OPERAND points at a slice, with a step of 8 bytes; or at four copies of
// its one element, with a step of 0.
#define OPERAND(base, length, copies, pointer, step, next) \
	MOVQ         base, pointer; \
	MOVQ         $8, step;      \
	CMPQ         length, $1;    \
	JNE          next;          \
	VBROADCASTSD (pointer), Y0; \
	LEAQ         copies, pointer; \
	VMOVUPD      Y0, (pointer); \
	XORQ         step, step;    \
next:

// LOOP applies an operation to four elements at a time, and then to one.
#define LOOP(packed, scalar, four, one) \
four:                       \
	CMPQ    CX, $4;         \
	JLT     one;            \
	VMOVUPD (SI), Y0;       \
	packed  (DX), Y0, Y0;   \
	VMOVUPD Y0, (DI);       \
	LEAQ    (SI)(R8*4), SI; \
	LEAQ    (DX)(R9*4), DX; \
	ADDQ    $32, DI;        \
	SUBQ    $4, CX;         \
	JMP     four;           \
one:                        \
	DECQ    CX;             \
	JL      done;           \
	VMOVSD  (SI), X0;       \
	scalar  (DX), X0, X0;   \
	VMOVSD  X0, (DI);       \
	ADDQ    R8, SI;         \
	ADDQ    R9, DX;         \
	ADDQ    $8, DI;         \
	JMP     one

// func elementwiseAVX2(op Operation, dst, a, b []float64)
TEXT ·elementwiseAVX2(SB), NOSPLIT, $64-80
	MOVQ dst_base+8(FP), DI
	MOVQ dst_len+16(FP), CX
	OPERAND(a_base+32(FP), a_len+40(FP), 0(SP), SI, R8, second)
	OPERAND(b_base+56(FP), b_len+64(FP), 32(SP), DX, R9, choose)
	MOVQ op+0(FP), AX
	CMPQ AX, $1
	JLT  add
	JEQ  subtract
	CMPQ AX, $2
	JNE  divide
	LOOP(VMULPD, VMULSD, multiply, multiplyone)
	LOOP(VADDPD, VADDSD, add, addone)
	LOOP(VSUBPD, VSUBSD, subtract, subtractone)
	LOOP(VDIVPD, VDIVSD, divide, divideone)

done:
	VZEROUPPER
	RET

// func complexDotAVX2(x, y []complex128) complex128
TEXT ·complexDotAVX2(SB), NOSPLIT, $0-64
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DI
	VXORPD Y0, Y0, Y0 // Re x Re y, Im x Im y
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2 // Im x Re y, Re x Im y
	VXORPD Y3, Y3, Y3

four:
	CMPQ        CX, $4
	JLT         sum
	VMOVUPD     (DI), Y4
	VMOVUPD     32(DI), Y5
	VMOVUPD     (SI), Y6
	VMOVUPD     32(SI), Y7
	VFMADD231PD Y6, Y4, Y0
	VFMADD231PD Y7, Y5, Y1
	VPERMILPD   $5, Y6, Y6
	VPERMILPD   $5, Y7, Y7
	VFMADD231PD Y6, Y4, Y2
	VFMADD231PD Y7, Y5, Y3
	ADDQ        $64, SI
	ADDQ        $64, DI
	SUBQ        $4, CX
	JMP         four

sum:
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VEXTRACTF128 $1, Y0, X1
	VEXTRACTF128 $1, Y2, X3
	VADDPD       X1, X0, X0
	VADDPD       X3, X2, X2

one:
	TESTQ       CX, CX
	JZ          done
	VMOVUPD     (DI), X4
	VMOVUPD     (SI), X6
	VFMADD231PD X6, X4, X0
	VPERMILPD   $1, X6, X6
	VFMADD231PD X6, X4, X2
	ADDQ        $16, SI
	ADDQ        $16, DI
	DECQ        CX
	JMP         one

done:
	VHADDPD   X0, X0, X0
	VPERMILPD $1, X2, X2
	VHSUBPD   X2, X2, X2
	VMOVSD    X0, ret_real+48(FP)
	VMOVSD    X2, ret_imag+56(FP)
	VZEROUPPER
	RET

// func complexAxpyAVX2(y []complex128, a complex128, x []complex128)
TEXT ·complexAxpyAVX2(SB), NOSPLIT, $0-64
	MOVQ         y_base+0(FP), DI
	MOVQ         x_base+40(FP), SI
	MOVQ         x_len+48(FP), CX
	VBROADCASTSD a_real+24(FP), Y0
	VBROADCASTSD a_imag+32(FP), Y1
	VXORPD       Y2, Y2, Y2
	VADDSUBPD    Y1, Y2, Y1 // -Im a, Im a

four:
	CMPQ        CX, $4
	JLT         one
	VMOVUPD     (SI), Y2
	VMOVUPD     32(SI), Y3
	VPERMILPD   $5, Y2, Y4
	VPERMILPD   $5, Y3, Y5
	VFMADD213PD (DI), Y0, Y2
	VFMADD213PD 32(DI), Y0, Y3
	VFMADD231PD Y4, Y1, Y2
	VFMADD231PD Y5, Y1, Y3
	VMOVUPD     Y2, (DI)
	VMOVUPD     Y3, 32(DI)
	ADDQ        $64, SI
	ADDQ        $64, DI
	SUBQ        $4, CX
	JMP         four

one:
	TESTQ       CX, CX
	JZ          done
	VMOVUPD     (SI), X2
	VPERMILPD   $1, X2, X4
	VFMADD213PD (DI), X0, X2
	VFMADD231PD X4, X1, X2
	VMOVUPD     X2, (DI)
	ADDQ        $16, SI
	ADDQ        $16, DI
	DECQ        CX
	JMP         one

done:
	VZEROUPPER
	RET
