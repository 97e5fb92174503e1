//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// BEGIN takes the rule in R8 and the mask at AX. It leaves the
// length of a piece in R9, and the lanes of a piece in Y14 and Y15.
#define BEGIN \
	MOVQ    (rule_node+8)(R8), R9; \
	VMOVUPD (AX), Y14;             \
	VMOVUPD 32(AX), Y15

// PUT stores Y0 and Y1 as the piece at DI, and moves on to the next.
#define PUT \
	VMASKMOVPD Y0, Y14, (DI);   \
	VMASKMOVPD Y1, Y15, 32(DI); \
	LEAQ       (DI)(R9*8), DI

// func basesAVX2(r *rule, l []float64, mask *int64)
TEXT ·basesAVX2(SB), NOSPLIT, $0-40
	MOVQ r+0(FP), R8
	MOVQ l_base+8(FP), DI
	MOVQ l_len+16(FP), CX
	MOVQ mask+32(FP), AX
	BEGIN

piece:
	SUBQ         R9, CX
	JL           done
	VBROADCASTSD (DI), Y2
	LEAQ         rule_factors(R8), SI
	VMOVUPD      64(SI), Y0
	VMOVUPD      96(SI), Y1
	VFMADD231PD  (SI), Y2, Y0
	VFMADD231PD  32(SI), Y2, Y1
	LEAQ         -1(R9), DX

factor:
	ADDQ        $128, SI
	VMOVUPD     64(SI), Y3
	VMOVUPD     96(SI), Y4
	VFMADD231PD (SI), Y2, Y3
	VFMADD231PD 32(SI), Y2, Y4
	VMULPD      Y3, Y0, Y0
	VMULPD      Y4, Y1, Y1
	DECQ        DX
	JNZ         factor
	PUT
	JMP         piece

done:
	VZEROUPPER
	RET

// func slopesAVX2(r *rule, dx, x []float64, mask *int64)
TEXT ·slopesAVX2(SB), NOSPLIT, $0-64
	MOVQ r+0(FP), R8
	MOVQ dx_base+8(FP), DI
	MOVQ x_base+32(FP), BX
	MOVQ x_len+40(FP), CX
	MOVQ mask+56(FP), AX
	BEGIN

piece:
	SUBQ         R9, CX
	JL           done
	VBROADCASTSD (BX), Y2
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1
	LEAQ         rule_columns(R8), SI
	MOVQ         $1, DX

column:
	ADDQ         $64, SI
	VBROADCASTSD (BX)(DX*8), Y3
	VSUBPD       Y2, Y3, Y3
	VFMADD231PD  (SI), Y3, Y0
	VFMADD231PD  32(SI), Y3, Y1
	INCQ         DX
	CMPQ         DX, R9
	JNE          column
	LEAQ         (BX)(R9*8), BX
	PUT
	JMP          piece

done:
	VZEROUPPER
	RET
