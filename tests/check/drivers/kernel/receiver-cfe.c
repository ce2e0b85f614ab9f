/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Channel 0 of the Pi 5's receiver, as rp1-cfe's csi2.c uses it. Writing an
 * address arms the channel for one frame. */

#include "receiver.h"

#include <linux/bitfield.h>

#define STATUS 0x00
#define STATUS_FRAME_START BIT (0)
#define STATUS_FRAME_STORED BIT (8)
#define CONTROL 0x28
#define CONTROL_ENABLE BIT (0)
#define CONTROL_MODE GENMASK (2, 1)
#define CONTROL_DATA_TYPE GENMASK (12, 7)
#define MODE_REMAP 1

/* These three count in 16 bytes. */
#define ADDRESS 0x2C
#define STRIDE 0x30
#define LENGTH 0x34

#define INTERRUPT_STATUS (2 * SOC_REGION_SIZE + 0x34)
#define INTERRUPT_CSI_DMA BIT (0)

static struct transfer armed, transfer;

static void
write (u32 offset, u32 value)
{
  if (offset == STATUS)
    REGISTER (offset) &= ~value;
  else
    REGISTER (offset) = value;

  if (offset == ADDRESS && value)
    armed = (struct transfer){ 16ull * value, 16 * REGISTER (LENGTH),
      16 * REGISTER (STRIDE) };
  if (offset == CONTROL && !(value & CONTROL_ENABLE))
    armed.size = transfer.size = 0;
}

static void
interrupt (u32 cause)
{
  REGISTER (STATUS) |= cause;
  REGISTER (INTERRUPT_STATUS) = INTERRUPT_CSI_DMA;
  receiver_interrupt (0);
}

static void
start_frame (void)
{
  if (!(REGISTER (CONTROL) & CONTROL_ENABLE))
    return;
  transfer = armed;
  armed.size = 0;
  if (FIELD_GET (CONTROL_MODE, REGISTER (CONTROL)) == MODE_REMAP)
    transfer.layout = LAYOUT_WORDS_HIGH;
  interrupt (STATUS_FRAME_START);
}

static struct transfer
get_transfer (const struct frame *frame)
{
  uint data_type = FIELD_GET (CONTROL_DATA_TYPE, REGISTER (CONTROL));

  return data_type == frame_data_type (frame) ? transfer : NO_TRANSFER;
}

static void
end_frame (void)
{
  if (transfer.size)
    interrupt (STATUS_FRAME_STORED);
  transfer.size = 0;
}

const struct receiver cfe_receiver = {
  .name = "rp1-cfe",
  .compatible = "raspberrypi,rp1-cfe",
  .write = write,
  .start_frame = start_frame,
  .end_frame = end_frame,
  .get_transfer = get_transfer,
};
