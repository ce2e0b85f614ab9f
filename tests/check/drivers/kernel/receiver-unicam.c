/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Pi 4's receiver, as bcm2835-unicam.c uses it. It takes a buffer's address
 * at each frame's start. */

#include "receiver.h"

#include <broadcom/bcm2835-unicam-regs.h>

static struct transfer transfer;
static bool in_frame;

static void
write (u32 offset, u32 value)
{
  if (offset == UNICAM_STA || offset == UNICAM_ISTA)
    REGISTER (offset) &= ~value;
  else
    REGISTER (offset) = value;
  if (offset == UNICAM_CTRL && !(value & UNICAM_CPE))
    in_frame = false;
}

static void
interrupt (u32 cause)
{
  REGISTER (UNICAM_STA) |= UNICAM_IS;
  REGISTER (UNICAM_ISTA) |= cause;
  receiver_interrupt (0);
}

static void
start_frame (void)
{
  in_frame = REGISTER (UNICAM_CTRL) & UNICAM_CPE;
  if (!in_frame)
    return;
  transfer = (struct transfer){ REGISTER (UNICAM_IBSA0),
    REGISTER (UNICAM_IBEA0) - REGISTER (UNICAM_IBSA0), REGISTER (UNICAM_IBLS),
    REGISTER (UNICAM_IPIPE) ? LAYOUT_WORDS_LOW : LAYOUT_AS_SENT };
  interrupt (UNICAM_FSI);
}

static void
count_lines (void)
{
  if (in_frame)
    interrupt (UNICAM_LCI);
}

static struct transfer
get_transfer (const struct frame *frame)
{
  return in_frame && REGISTER (UNICAM_IDI0) == frame_data_type (frame)
      ? transfer
      : NO_TRANSFER;
}

static void
end_frame (void)
{
  if (in_frame)
    interrupt (UNICAM_FEI);
  in_frame = false;
}

const struct receiver unicam_receiver = {
  .name = "unicam",
  .compatible = "brcm,bcm2835-unicam",
  .write = write,
  .start_frame = start_frame,
  .count_lines = count_lines,
  .end_frame = end_frame,
  .get_transfer = get_transfer,
};
