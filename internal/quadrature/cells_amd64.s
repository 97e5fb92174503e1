//go:build !purego

#include "textflag.h"

// PAIR takes two steps of Horner's rule in Y1, with the coefficients at the offset in the cells at R8 to R11.
#define PAIR(offset) \
	VMOVUPD     offset(R8), X2;          \
	VMOVUPD     offset(R9), X3;          \
	VINSERTF128 $1, offset(R10), Y2, Y2; \
	VINSERTF128 $1, offset(R11), Y3, Y3; \
	VUNPCKHPD   Y3, Y2, Y4;              \
	VUNPCKLPD   Y3, Y2, Y2;              \
	VFMADD231PD Y0, Y4, Y2;              \
	VFMADD213PD Y2, Y5, Y1

// func inCellsAVX2(k, s []float64, table *[cells][cellOrder]float64, lo, rate, half, rounder float64) int
TEXT ·inCellsAVX2(SB), NOSPLIT, $0-96
	MOVQ         k_base+0(FP), DI
	MOVQ         s_base+24(FP), SI
	MOVQ         s_len+32(FP), CX
	MOVQ         table+48(FP), BX
	VBROADCASTSD lo+56(FP), Y10
	VBROADCASTSD rate+64(FP), Y11
	VBROADCASTSD half+72(FP), Y12
	VBROADCASTSD rounder+80(FP), Y13
	VPCMPEQQ     Y14, Y14, Y14
	VPSLLQ       $4, Y14, Y14 // the bits that no number of a cell has
	XORQ         AX, AX
	SUBQ         $4, CX

four:
	CMPQ         AX, CX
	JGT          done
	VMOVUPD      (SI)(AX*8), Y0
	VSUBPD       Y10, Y0, Y0
	VFMSUB213PD  Y12, Y11, Y0
	VADDPD       Y13, Y0, Y1
	VPSUBQ       Y13, Y1, Y2
	VPTEST       Y14, Y2
	JNZ          done
	VSUBPD       Y13, Y1, Y1
	VSUBPD       Y1, Y0, Y0
	VMULPD       Y0, Y0, Y5
	VPSLLQ       $6, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VMOVQ        X2, R8
	VPEXTRQ      $1, X2, R9
	VMOVQ        X3, R10
	VPEXTRQ      $1, X3, R11
	ADDQ         BX, R8
	ADDQ         BX, R9
	ADDQ         BX, R10
	ADDQ         BX, R11
	VXORPD       Y1, Y1, Y1
	PAIR(48)
	PAIR(32)
	PAIR(16)
	PAIR(0)
	VMOVUPD      Y1, (DI)(AX*8)
	ADDQ         $4, AX
	JMP          four

done:
	VZEROUPPER
	MOVQ AX, ret+88(FP)
	RET
