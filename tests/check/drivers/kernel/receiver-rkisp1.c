/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The raw main path of an RK3399's ISP, as rkisp1 uses it. The memory interface
 * takes its registers at each frame's end. Words have their counts in the low
 * bits, as the driver's formats promise. */

#include "receiver.h"

#include <rockchip/rkisp1/rkisp1-regs.h>

#define MAIN_PATH_FRAME_END BIT (0)

static bool in_frame;

static void
update_shadows (void)
{
  REGISTER (RKISP1_CIF_MI_MP_Y_BASE_AD_SHD) =
      REGISTER (RKISP1_CIF_MI_MP_Y_BASE_AD_INIT);
  REGISTER (RKISP1_CIF_MI_CTRL_SHD) =
      REGISTER (RKISP1_CIF_MI_CTRL) & RKISP1_CIF_MI_CTRL_RAW_ENABLE
      ? RKISP1_CIF_MI_CTRL_SHD_RAW_OUT_ENABLED
      : 0;
}

static void
write (u32 offset, u32 value)
{
  REGISTER (offset) = value;
  if (offset == RKISP1_CIF_ISP_ICR)
    REGISTER (RKISP1_CIF_ISP_MIS) &= ~value;
  if (offset == RKISP1_CIF_MI_ICR)
    REGISTER (RKISP1_CIF_MI_MIS) &= ~value;
  if (offset == RKISP1_CIF_MI_INIT && value & RKISP1_CIF_MI_INIT_SOFT_UPD)
    update_shadows ();
  if (offset == RKISP1_CIF_ISP_CTRL &&
      !(value & RKISP1_CIF_ISP_CTRL_ISP_ENABLE))
    in_frame = false;
}

static void
interrupt (u32 isp_cause, u32 memory_cause)
{
  REGISTER (RKISP1_CIF_ISP_MIS) |= isp_cause & REGISTER (RKISP1_CIF_ISP_IMSC);
  REGISTER (RKISP1_CIF_MI_MIS) |= memory_cause & REGISTER (RKISP1_CIF_MI_IMSC);
  if (REGISTER (RKISP1_CIF_ISP_MIS) || REGISTER (RKISP1_CIF_MI_MIS))
    receiver_interrupt (0);
}

static void
start_frame (void)
{
  in_frame = REGISTER (RKISP1_CIF_ISP_CTRL) & RKISP1_CIF_ISP_CTRL_ISP_ENABLE;
  if (in_frame)
    interrupt (RKISP1_CIF_ISP_V_START, 0);
}

/* A crop is not modelled: it leaves the buffer without a picture. */
static bool
passes_whole (const struct frame *frame)
{
  return REGISTER (RKISP1_CIF_MIPI_IMG_DATA_SEL) == frame_data_type (frame) &&
      REGISTER (RKISP1_CIF_ISP_OUT_H_SIZE) == frame->stamp.width &&
      REGISTER (RKISP1_CIF_ISP_OUT_V_SIZE) == frame->stamp.height;
}

static struct transfer
get_transfer (const struct frame *frame)
{
  bool has_words =
      REGISTER (RKISP1_CIF_MI_CTRL) & RKISP1_MI_CTRL_MP_WRITE_RAW12;

  if (!in_frame || !REGISTER (RKISP1_CIF_MI_CTRL_SHD) || !passes_whole (frame))
    return NO_TRANSFER;
  return (struct transfer){ REGISTER (RKISP1_CIF_MI_MP_Y_BASE_AD_SHD),
    REGISTER (RKISP1_CIF_MI_MP_Y_SIZE_INIT),
    frame->stamp.width * (has_words ? 2 : 1),
    has_words ? LAYOUT_WORDS_LOW : LAYOUT_AS_SENT };
}

static void
end_frame (void)
{
  bool is_stored = REGISTER (RKISP1_CIF_MI_CTRL_SHD);

  if (!in_frame)
    return;
  in_frame = false;
  update_shadows ();
  interrupt (RKISP1_CIF_ISP_FRAME, is_stored ? MAIN_PATH_FRAME_END : 0);
}

const struct receiver rkisp1_receiver = {
  .name = "rkisp1",
  .compatible = "rockchip,rk3399-cif-isp",
  .write = write,
  .start_frame = start_frame,
  .end_frame = end_frame,
  .get_transfer = get_transfer,
};
