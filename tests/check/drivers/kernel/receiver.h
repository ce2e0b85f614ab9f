/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The hardware behind a receiver's driver: registers, interrupts and DMA. */

#pragma once

#include "chip.h"
#include "soc.h"

#include <linux/dma-map-ops.h>

enum layout {
  LAYOUT_AS_SENT,
  LAYOUT_WORDS_LOW,
  LAYOUT_WORDS_HIGH,
};

struct transfer {
  dma_addr_t address;
  u32 size; /* 0 for no transfer */
  u32 stride;
  enum layout layout;
};

#define NO_TRANSFER ((struct transfer){ 0 })

struct receiver {
  const char *name; /* that of the platform driver */
  const char *compatible;

  /* A CSI-2 receiver in front of it with a driver of its own, or NULL. */
  const char *bridge_name;
  const char *bridge_compatible;

  /* Has to store the value, unless the register keeps none. */
  void (*write) (u32 offset, u32 value);
  void (*start_frame) (void);
  void (*count_lines) (void); /* may be NULL */
  void (*end_frame) (void);

  /* Where the frame that has started goes. */
  struct transfer (*get_transfer) (const struct frame *frame);
};

extern const struct receiver cfe_receiver, isi_receiver, rkisp1_receiver,
    unicam_receiver;

/* board.c */
extern const struct receiver *receiver;
extern uint receiver_input; /* the port that the sensor is on */
extern u32 receiver_registers[];
#define REGISTER(offset) receiver_registers[(offset) / 4]
void receiver_interrupt (uint line);

/* dma.c */
extern const struct dma_map_ops receiver_dma_ops;

/* NULL unless all of it lies in one buffer of the driver. */
void *receiver_dma_find (dma_addr_t address, size_t size);

/* picture.c */
void picture_write (const struct frame *frame, struct transfer transfer,
    uint first_row, uint end_row);

/* CSI-2's data type: RAW8, RAW10 or RAW12. */
static inline uint
frame_data_type (const struct frame *frame)
{
  return 0x2A + (frame->stamp.depth - 8) / 2;
}
