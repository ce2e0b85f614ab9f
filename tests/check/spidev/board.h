/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board with a NanEyeC on its SPI controller and a GPIO on its supply. The
 * ioctls follow Linux's spidev.c and gpiolib-cdev.c, and the emulator is the
 * chip. */

#pragma once

#include "sensors/naneyec/model.h"

#include <umockdev.h>

#define BOARD_SPIDEV "/dev/spidev0.0"
#define BOARD_POWER_GPIO "gpiochip0:13"

typedef struct {
  /* To set before the source opens the device. */
  guint32 supported_modes; /* of SPI_3WIRE and SPI_NO_CS */
  gboolean has_resistor; /* else MISO is not connected */
  guint
      core_clock_hz; /* if set, it is divided evenly, and transfers take time */
  gboolean late_data; /* as on long wires: only the falling edge reads it */

  /* To read once the source has stopped. */
  guint32 mode;
  guint longest_transfer;
  guint n_power_ons;
  gboolean powered;
  gint64 shortest_power_off; /* µs */
  GstAmsNaneyecModel *model;

  UMockdevTestbed *testbed;
  UMockdevIoctlBase *handler;
  guint bufsiz;
  guint max_dma_transfer;
  gint64 off_since;
  gint line_fd;
} Board;

Board *board_new (const gchar *emulator_options, guint bufsiz);

/* Makes it the controller of a Raspberry Pi 0 to 4, and not a Jetson's. */
void board_use_bcm2835 (Board *board);

/* From now on the sensor has power only through the GPIO. */
void board_add_power_switch (Board *board);

void board_free (Board *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Board, board_free)
