/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ISI of an i.MX8M Plus, as imx8-isi uses it. Each channel takes one input,
 * and fills two buffers in turn. */

#include "receiver.h"

#include <nxp/imx8-isi/imx8-isi-regs.h>

#define N_CHANNELS 2
#define CHANNEL_SIZE 0x2000
#define CHANNEL(i, offset) REGISTER ((i) *CHANNEL_SIZE + (offset))

static struct {
  struct transfer transfer;
  bool second_buffer;
} channels[N_CHANNELS];

static void
write (u32 offset, u32 value)
{
  uint i = offset / CHANNEL_SIZE;

  if (offset % CHANNEL_SIZE == CHNL_STS)
    REGISTER (offset) &= ~value;
  else
    REGISTER (offset) = value;
  if (offset % CHANNEL_SIZE == CHNL_CTRL && !(value & CHNL_CTRL_CHNL_EN))
    memset (&channels[i], 0, sizeof (channels[i]));
}

static enum layout
get_layout (uint i)
{
  switch (CHANNEL (i, CHNL_IMG_CTRL) & CHNL_IMG_CTRL_FORMAT_MASK) {
    case CHNL_IMG_CTRL_FORMAT (CHNL_IMG_CTRL_FORMAT_RAW8):
      return LAYOUT_AS_SENT;
    case CHNL_IMG_CTRL_FORMAT (CHNL_IMG_CTRL_FORMAT_RAW16):
      return LAYOUT_WORDS_LOW;
    default:
      return LAYOUT_WORDS_HIGH;
  }
}

static void
start_frame (void)
{
  for (uint i = 0; i < N_CHANNELS; i++) {
    u32 control = CHANNEL (i, CHNL_CTRL);
    u32 stride = CHANNEL (i, CHNL_OUT_BUF_PITCH);
    u32 address =
        channels[i].second_buffer ? CHNL_OUT_BUF2_ADDR_Y : CHNL_OUT_BUF1_ADDR_Y;

    if (control & CHNL_CTRL_CHNL_EN &&
        (control & CHNL_CTRL_SRC_INPUT_MASK) == receiver_input)
      channels[i].transfer = (struct transfer){ CHANNEL (i, address),
        stride * (CHANNEL (i, CHNL_IMG_CFG) >> 16), stride, get_layout (i) };
  }
}

static struct transfer
get_transfer (const struct frame *frame)
{
  return channels[channels[0].transfer.size ? 0 : 1].transfer;
}

static void
end_frame (void)
{
  for (uint i = 0; i < N_CHANNELS; i++) {
    if (!channels[i].transfer.size)
      continue;
    channels[i].transfer.size = 0;
    channels[i].second_buffer ^= true;
    CHANNEL (i, CHNL_STS) = CHNL_STS_FRM_STRD |
        (channels[i].second_buffer ? CHNL_STS_BUF2_ACTIVE
                                   : CHNL_STS_BUF1_ACTIVE);
    receiver_interrupt (i);
  }
}

const struct receiver isi_receiver = {
  .name = "mxc-isi",
  .compatible = "fsl,imx8mp-isi",
  .bridge_name = "imx-mipi-csis",
  .bridge_compatible = "fsl,imx8mm-mipi-csi2",
  .write = write,
  .start_frame = start_frame,
  .end_frame = end_frame,
  .get_transfer = get_transfer,
};
