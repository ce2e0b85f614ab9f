/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mira220.inl and mira130.inl of ams_rpi_kernel, with their faults. */

#include "sensor-drivers.h"

#define CID_REG_W 0x009A2000
#define CID_REG_R 0x009A2001

static void
add_register_controls (TestBoard *board)
{
  control_add (board, (TestControl){ CID_REG_W, "mira_reg_w", 0, G_MAXINT32 });
  control_add (board,
      (TestControl){ CID_REG_R, "mira_reg_r", 0, G_MAXINT32, 0,
          V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE });
}

static gint
write_word (TestBoard *board, guint32 word)
{
  guint flag = word >> 24;

  if (flag == 0x00)
    return chip_write (board, word >> 8, word & 0xFF) < 0 ? -EINVAL : 0;
  if (flag == 0x01)
    board->selected = word & ~0xFF;
  if (flag == 0x12 || flag == 0x14)
    board->skip_reset = flag == 0x14;
  if (flag == 0x16 || flag == 0x18)
    board->skip_upload = flag == 0x18;
  if (flag == 0x1B || flag == 0x1D)
    board->controls_stream = flag == 0x1B;
  if (flag == 0x1A || flag == 0x1C)
    chip_set_power (board, flag == 0x1A);
  return 0;
}

static gint
read_word (TestBoard *board, gint64 *word)
{
  gint value = chip_read (board, board->selected >> 8);

  *word = board->selected | (value & 0xFF);
  return value < 0 ? -EINVAL : 0;
}

/* Returns whether a standard control goes on to the chip. */
static gboolean
follow_control (TestBoard *board, guint32 id, gint64 *value, guint margin)
{
  guint height = sensor_get_format (board).height;

  if (id == V4L2_CID_VBLANK)
    control_set_range (board, V4L2_CID_EXPOSURE, 1, height + *value - margin);
  return board->sensor_streaming && !board->skip_upload;
}

static gint64
cap_exposure (TestBoard *board, guint32 id, gint64 value, guint margin)
{
  gint64 cap = sensor_get_format (board).height +
      control_find (board, V4L2_CID_VBLANK)->min - margin;

  return id == V4L2_CID_EXPOSURE ? MIN (value, cap) : value;
}

static void
mira220_probe (TestBoard *board)
{
  driver_add_standard_controls (board, 384000000, 3040,
      board->driver->min_vblank, 50000);
  control_add (board, (TestControl){ V4L2_CID_ANALOGUE_GAIN, NULL, 1, 1, 1 });
  driver_add_flips (board);
  add_register_controls (board);
}

static void
mira220_mode_changed (TestBoard *board)
{
  struct v4l2_mbus_framefmt mode = sensor_get_format (board);

  control_set_range (board, V4L2_CID_HBLANK, 3040 - mode.width,
      3040 - mode.width);
  control_set (board, V4L2_CID_VBLANK, board->driver->min_vblank);
  control_set_range (board, V4L2_CID_EXPOSURE, 1,
      mode.height + board->driver->min_vblank - 6);
}

static gint
mira220_set_control (TestBoard *board, guint32 id, gint64 *value)
{
  if (id == CID_REG_W)
    return write_word (board, *value);
  if (!follow_control (board, id, value, 6))
    return 0;
  return mira220_apply (board, id,
             board->driver == &test_ams_mira220_old
                 ? cap_exposure (board, id, *value, 6)
                 : *value) < 0
      ? -EINVAL
      : 0;
}

/* The table for VGA has the two starts swapped. Only the row is modelled: the
 * column misses the array's centre, and the datasheet does not say what then.
 */
static gint
mira220_send_table (TestBoard *board)
{
  gint result = mira220_upload (board);

  if (sensor_get_format (board).width == 640) {
    chip_write_low_first (board, 0x107D, 240);
    board->window_is_off_centre = TRUE;
  }
  return result;
}

static gint
mira220_set_stream (TestBoard *board, gboolean on)
{
  gboolean controls_stream = !board->skip_upload || board->controls_stream;
  gint result = 0;

  if (!on) {
    if (controls_stream && !board->skip_reset)
      mira220_run (board, FALSE);
    if (!board->skip_reset && !board->driver->stays_powered)
      chip_set_power (board, FALSE);
    return 0;
  }
  chip_set_power (board, TRUE);
  if (!board->skip_upload)
    result = mira220_send_table (board);
  if (result == 0)
    result = controls_apply_all (board);
  if (result < 0 || !controls_stream)
    return result;

  /* The first exposure begins before user space can act. */
  board->n_flashes += chip_read (board, 0x10D7) == 1;
  return mira220_run (board, TRUE);
}

#define AMS_MIRA220 \
  MIRA220, .driver_address = 0x54, \
           .sizes = { { 1600, 1400 }, { 640, 480 }, { 400, 400 } }, \
           .codes = { MEDIA_BUS_FMT_SGRBG8_1X8, MEDIA_BUS_FMT_SGRBG10_1X10, \
             MEDIA_BUS_FMT_SGRBG12_1X12 }, \
           .has_embedded_pad = TRUE, .probe = mira220_probe, \
           .mode_changed = mira220_mode_changed, \
           .set_control = mira220_set_control, .get_volatile = read_word, \
           .set_stream = mira220_set_stream

const TestDriver test_ams_mira220 = { AMS_MIRA220, .min_vblank = 20,
  .entity = "mira220 10-0054" };
const TestDriver test_ams_mira220_old = { AMS_MIRA220, .min_vblank = 16,
  .stays_powered = TRUE, .entity = "mira220 10-0054" };
const TestDriver test_ams_mira220color = { AMS_MIRA220, .min_vblank = 20,
  .entity = "mira220color 10-0054" };

static void
mira130_probe (TestBoard *board)
{
  driver_add_standard_controls (board, 257698037, 1080 + 1988, 120, 40717);
  control_add (board, (TestControl){ V4L2_CID_ANALOGUE_GAIN, NULL, 0, 153, 0 });
  driver_add_flips (board);
  add_register_controls (board);
}

static gint
write_gain (TestBoard *board, guint index)
{
  static const guint8 coarse[] = { 0x03, 0x23, 0x27, 0x2F, 0x3F };

  /* The first coarse step has six fine ones fewer. */
  guint place = index < 26 ? index : index + 6;

  chip_write (board, 0x3E08, coarse[place / 32]);
  return chip_write (board, 0x3E09, 0x20 + place % 32);
}

static gint
mira130_set_control (TestBoard *board, guint32 id, gint64 *value)
{
  if (id == CID_REG_W)
    return write_word (board, *value);
  if (!follow_control (board, id, value, 0))
    return 0;

  /* Each flip clears the other, and the test pattern has the wrong bit. */
  if (id == V4L2_CID_HFLIP || id == V4L2_CID_VFLIP)
    return chip_write (board, 0x3221,
        *value * (id == V4L2_CID_HFLIP ? 0x06 : 0x60));
  if (id == V4L2_CID_TEST_PATTERN)
    return chip_write (board, 0x4501, *value);
  if (id == V4L2_CID_ANALOGUE_GAIN)
    return write_gain (board, *value);
  return smartsens_apply (board, id, cap_exposure (board, id, *value, 0));
}

static gint
mira130_set_stream (TestBoard *board, gboolean on)
{
  chip_set_power (board, on || board->skip_reset);
  if (!on)
    return 0;
  if (!board->skip_upload) {
    smartsens_upload (board, 750, 2);
    chip_write (board, 0x36E9, 0x54);
    chip_write (board, 0x36F9, 0x50);
    chip_write (board, 0x36FA, 0x2B);
    chip_write (board, 0x3037, 0x01);
    chip_write (board, 0x300A, 0x64);
    chip_write (board, 0x3032, 0xA0);
    chip_write (board, 0x0100, 1);
  }
  return controls_apply_all (board);
}

const TestDriver test_ams_mira130 = { MIRA130, .entity = "mira130 10-0030",
  .chip_address = 0x30, .driver_address = 0x30, .sizes = { { 1080, 1280 } },
  .codes = { MEDIA_BUS_FMT_SGRBG10_1X10 }, .has_embedded_pad = TRUE,
  .probe = mira130_probe, .set_control = mira130_set_control,
  .get_volatile = read_word, .set_stream = mira130_set_stream };
