//go:build !purego

#include "textflag.h"

#define HORNER(offset) \
	VBROADCASTSD offset(R8), Y4; \
	VFMADD213PD  Y4, Y0, Y2

// POWER turns a whole number k into 2^k. The sum with Y13 has k + 1023 in its lowest bits.
#define POWER(k) \
	VADDPD Y13, k, k; \
	VPSLLQ $52, k, k

// func exponentialsAVX2(f Exponential, dst, x []float64, table *float64, mask *int64)
// With a = k ln 2 + r, exp(a) is 2^k (1 + p), where p is the series of exp(r) - 1.
TEXT ·exponentialsAVX2(SB), NOSPLIT, $0-72
	MOVQ         f+0(FP), R9
	MOVQ         dst_base+8(FP), DI
	MOVQ         dst_len+16(FP), CX
	MOVQ         x_base+32(FP), SI
	MOVQ         table+56(FP), R8
	MOVQ         mask+64(FP), AX
	VMOVUPD      (AX), Y15
	VBROADCASTSD 152(R8), Y14  // 1
	VBROADCASTSD 144(R8), Y13
	VPCMPEQQ     Y12, Y12, Y12
	VPSLLQ       $63, Y12, Y12 // the sign

next:
	CMPQ       CX, $4
	JGE        whole
	TESTQ      CX, CX
	JLE        done
	VMASKMOVPD (SI), Y15, Y5
	JMP        argument

whole:
	VMOVUPD (SI), Y5

	// The argument a is x, 2|x| or |x|, within bounds. A NaN stays one.
argument:
	VMOVAPD      Y5, Y0
	CMPQ         R9, $1
	JLT          bound
	VANDNPD      Y5, Y12, Y0
	JGT          bound
	VBROADCASTSD 112(R8), Y4
	VMINPD       Y0, Y4, Y0
	VADDPD       Y0, Y0, Y0

bound:
	VBROADCASTSD 96(R8), Y4
	VMAXPD       Y0, Y4, Y0
	VBROADCASTSD 104(R8), Y4
	VMINPD       Y0, Y4, Y0
	VBROADCASTSD 120(R8), Y4
	VMULPD       Y4, Y0, Y1
	VROUNDPD     $0, Y1, Y1  // k
	VBROADCASTSD 128(R8), Y4
	VFNMADD231PD Y4, Y1, Y0
	VBROADCASTSD 136(R8), Y4
	VFNMADD231PD Y4, Y1, Y0  // r
	VBROADCASTSD (R8), Y2
	HORNER(8)
	HORNER(16)
	HORNER(24)
	HORNER(32)
	HORNER(40)
	HORNER(48)
	HORNER(56)
	HORNER(64)
	HORNER(72)
	HORNER(80)
	HORNER(88)
	VMULPD       Y0, Y0, Y3
	VFMADD213PD  Y0, Y3, Y2  // p
	CMPQ         R9, $1
	JEQ          tanh

	// 2^k is applied in two halves, since it may be out of range itself. Y4 is 1/2.
	VMULPD   Y4, Y1, Y3
	VROUNDPD $0, Y3, Y3
	VSUBPD   Y3, Y1, Y1
	POWER(Y1)
	POWER(Y3)
	VADDPD   Y14, Y2, Y2
	VMULPD   Y1, Y2, Y2
	VMULPD   Y3, Y2, Y2
	JLT      store
	VDIVPD   Y2, Y14, Y3
	VADDPD   Y3, Y2, Y2
	VMULPD   Y4, Y2, Y2
	JMP      store

	// With e = exp(2|x|) - 1 = 2^k p + (2^k - 1), tanh |x| is e/(e + 2).
tanh:
	POWER(Y1)
	VSUBPD      Y14, Y1, Y3
	VFMADD213PD Y3, Y1, Y2
	VADDPD      Y14, Y14, Y3
	VADDPD      Y2, Y3, Y3
	VDIVPD      Y3, Y2, Y2
	VANDPD      Y12, Y5, Y5
	VORPD       Y5, Y2, Y2

store:
	CMPQ    CX, $4
	JLT     last
	VMOVUPD Y2, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JMP     next

last:
	VMASKMOVPD Y2, Y15, (DI)

done:
	VZEROUPPER
	RET
