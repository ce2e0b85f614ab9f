/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chip on its I2C bus, and i2c-dev. */

#include "kernel.h"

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
