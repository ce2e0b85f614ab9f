/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chip on its I2C bus, i2c-dev, and the GPIO line to its trigger pin. */

#include "kernel.h"

#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

void
chip_set_power (TestBoard *board, gboolean on)
{
  g_autoptr (GstAmsOptions) options = NULL;

  if (!on)
    g_clear_pointer (&board->chip, gst_ams_mira_emulator_free);
  if (!on || board->chip)
    return;
  options = gst_ams_options_new (board->options);
  board->chip =
      gst_ams_mira_emulator_new (board->driver->new_model, options, NULL);
  g_assert_nonnull (board->chip);
}

static gboolean
answers (TestBoard *board)
{
  return board->chip && !board->faults.chip_is_dead;
}

gint
chip_write (TestBoard *board, guint16 address, guint8 value)
{
  if (!answers (board))
    return -EREMOTEIO;
  if (address == 0x200A)
    board->window_is_off_centre = FALSE;
  gst_ams_mira_emulator_write (board->chip, address, value);
  return 0;
}

gint
chip_read (TestBoard *board, guint16 address)
{
  return answers (board) ? gst_ams_mira_emulator_read (board->chip, address)
                         : -EREMOTEIO;
}

/* A write sets the address, high byte first; each further byte moves it on. */
static gint
transfer (TestBoard *board, const struct i2c_rdwr_ioctl_data *call)
{
  guint16 address = 0;

  board->n_i2c_transfers++;
  for (guint i = 0; i < call->nmsgs; i++) {
    const struct i2c_msg *message = &call->msgs[i];

    if (message->addr != board->driver->chip_address || !answers (board))
      return -EREMOTEIO;
    for (guint j = 0; j < message->len; j++) {
      if (message->flags & I2C_M_RD)
        message->buf[j] = chip_read (board, address++);
      else if (j < 2)
        address = address << 8 | message->buf[j];
      else
        chip_write (board, address++, message->buf[j]);
    }
  }
  return call->nmsgs;
}

gint
i2c_ioctl (TestBoard *board, gulong request, gpointer argument)
{
  gulong *number = argument;

  switch (request) {
    case I2C_FUNCS:
      *number = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
      return 0;
    case I2C_SLAVE:
      return *number == board->driver->driver_address ? -EBUSY : 0;
    case I2C_RDWR:
      return transfer (board, argument);
    default:
      return -ENOTTY;
  }
}

/* As Linux 4.9, which has only the first version of the calls. */
gint
gpio_ioctl (TestBoard *board, gulong request, gpointer argument)
{
  struct gpiohandle_request *line = argument;

  if (request == GPIOHANDLE_SET_LINE_VALUES_IOCTL) {
    if (board->chip)
      gst_ams_mira_emulator_set_trigger (board->chip,
          ((struct gpiohandle_data *) argument)->values[0]);
    return 0;
  }
  if (request != GPIO_GET_LINEHANDLE_IOCTL || line->lines != 1 ||
      line->lineoffsets[0] != 13 || line->flags != GPIOHANDLE_REQUEST_OUTPUT)
    return -EINVAL;
  line->fd = board->line_fd;
  board->line_fd = -1;
  return 0;
}
