/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* csg1k.c of ams's Jetson kit, with a board that has been powered. */

#include "sensor-drivers.h"

#define CID_RESET 0x00981A00
#define CID_ADDRESS 0x00981A08
#define CID_ACCESS 0x00981A0A

static void
csg1k_probe (TestBoard *board)
{
  /* The same id as mira_reg_w on the Pi. */
  control_add (board, (TestControl){ 0x009A2000, "Frame Length", 0, 0x7FFF });
  control_add (board, (TestControl){ CID_RESET, "rst_sensor", 0, 3, 2 });
  control_add (board,
      (TestControl){ CID_ADDRESS, "addr_reg_int", 0, G_MAXINT32 });
  control_add (board, (TestControl){ CID_ACCESS, "rw_reg_int", 0, G_MAXINT32 });
}

static gint
access_register (TestBoard *board, gint64 *word)
{
  guint device = board->selected >> 16 & 0xFF;
  guint16 address = board->selected & 0xFFFF;
  gboolean reading = (*word >> 16 & 0xFF) != 0;
  gint result;

  if (address == 0xFFFF) {
    *word = 0;
    return 0;
  }
  if (device != board->driver->chip_address || board->selected >> 24 != 1 ||
      (*word >> 26 & 1))
    return -EREMOTEIO;

  result = reading ? chip_read (board, address)
                   : chip_write (board, address, *word & 0xFF);
  if (result < 0)
    return result;
  *word = reading ? result : *word & 0xFFFF;

  /* A write to another address than its own returns the count of messages. */
  return !reading && device != board->driver->driver_address;
}

static gint
csg1k_set_control (TestBoard *board, guint32 id, gint64 *value)
{
  if (id == CID_RESET && *value >= 2)
    chip_set_power (board, *value == 3);
  if (id == CID_ADDRESS)
    board->selected = *value;
  return id == CID_ACCESS ? access_register (board, value) : 0;
}

/* The kernel may apply all controls again at any time. This one does it here.
 */
static gint
csg1k_set_stream (TestBoard *board, gboolean on)
{
  return on ? MIN (controls_apply_all (board), 0) : 0;
}

#define CSG1K \
  .codes = GRBG_CODES, .leaves_size_to_node = TRUE, .probe = csg1k_probe, \
  .set_control = csg1k_set_control, .set_stream = csg1k_set_stream

const TestDriver test_csg1k_mira220 = { MIRA220, CSG1K,
  .entity = "csg1k 10-0054", .driver_address = 0x54,
  .sizes = { { 1600, 1400 }, { 1280, 1120 }, { 640, 480 } } };
const TestDriver test_csg1k_mira130 = { MIRA130, CSG1K,
  .entity = "csg1k 10-0032", .chip_address = 0x32, .driver_address = 0x32,
  .sizes = { { 1080, 1280 }, { 544, 640 } } };
const TestDriver test_csg1k_any_mira030 = { MIRA030, CSG1K,
  .entity = "csg1k 10-0031", .chip_address = 0x30, .driver_address = 0x31,
  .sizes = { { 1600, 1400 }, { 480, 360 }, { 640, 480 } } };
