/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "board.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/check/gstcheck.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <string.h>

#define GPIO_CHIP "/dev/gpiochip0"
#define GPIO_LINE "/dev/gpioline"
#define DMA_ALIGNMENT 128
#define MAX_RESISTOR_HZ 2500000
#define MAX_RISING_EDGE_HZ 40000000

static UMockdevIoctlData *
resolve (UMockdevIoctlData *parent, gsize offset, gsize size)
{
  return umockdev_ioctl_data_resolve (parent, offset, size, NULL);
}

/* The controller cuts a long transfer, and the clock pauses there. */
static gint
clock_bytes (Board *board, guint hz, const guint8 *sent, guint8 *received,
    gsize size)
{
  guint core_hz = board->core_clock_hz;

  if (core_hz) {
    hz = core_hz / GST_ROUND_UP_2 ((core_hz + hz - 1) / hz);
    g_usleep (size * 8 * G_USEC_PER_SEC / hz);
  }
  for (gsize done = 0; done < size; done += board->max_dma_transfer) {
    if (!gst_ams_naneyec_model_clock (board->model, hz,
            sent ? sent + done : NULL, received ? received + done : NULL,
            MIN (size - done, board->max_dma_transfer), NULL))
      return ESHUTDOWN;
  }
  return 0;
}

static gint
transfer (Board *board, UMockdevIoctlData *message)
{
  const struct spi_ioc_transfer request =
      *(struct spi_ioc_transfer *) message->data;
  gboolean three_wire = (board->mode & SPI_3WIRE) != 0;
  g_autoptr (UMockdevIoctlData) buffer = NULL;
  static const guint8 zeros[65536];
  gboolean late =
      request.speed_hz > (board->late_data ? 10000000 : MAX_RISING_EDGE_HZ);
  gint result;

  if (GST_ROUND_UP_N (request.len, DMA_ALIGNMENT) > board->bufsiz)
    return EMSGSIZE;
  if (request.bits_per_word != 8 || !request.tx_buf == !request.rx_buf)
    return EINVAL;
  board->longest_transfer = MAX (board->longest_transfer, request.len);

  if (request.tx_buf) {
    buffer = resolve (message, offsetof (struct spi_ioc_transfer, tx_buf),
        request.len);
    /* In mode 1 the data changes just as the sensor samples it. */
    if (board->mode & SPI_CPHA)
      return EIO;
    /* Through the resistor a short pulse does not reach the threshold. */
    if (!three_wire && request.speed_hz > MAX_RESISTOR_HZ)
      return clock_bytes (board, request.speed_hz, zeros, NULL, request.len);
    return clock_bytes (board, request.speed_hz, buffer->data, NULL,
        request.len);
  }

  buffer = resolve (message, offsetof (struct spi_ioc_transfer, rx_buf),
      request.len);
  result =
      clock_bytes (board, request.speed_hz, NULL, buffer->data, request.len);
  if (!three_wire && !board->has_resistor)
    memset (buffer->data, 0, request.len);
  for (guint i = 0; late && !(board->mode & SPI_CPHA) && i < request.len; i++)
    buffer->data[i] &= buffer->data[i] >> 1;
  return result;
}

static gint
request_line (Board *board, struct gpio_v2_line_request *request)
{
  if (request->num_lines != 1 || request->offsets[0] != 13 ||
      request->config.flags != GPIO_V2_LINE_FLAG_OUTPUT)
    return EINVAL;
  request->fd = board->line_fd;
  return 0;
}

static void
set_power (Board *board, gboolean on)
{
  if (on && !board->powered) {
    board->n_power_ons++;
    board->shortest_power_off = MIN (board->shortest_power_off,
        g_get_monotonic_time () - board->off_since);
  } else if (!on && board->powered) {
    board->off_since = g_get_monotonic_time ();
  }
  board->powered = on;
  gst_ams_naneyec_model_set_power (board->model, on);
}

static gint
dispatch (Board *board, gulong request, UMockdevIoctlData *argument)
{
  guint32 *mode = (guint32 *) argument->data;

  switch (request) {
    case SPI_IOC_RD_MODE32:
      *mode = board->mode;
      return 0;
    case SPI_IOC_WR_MODE32:
      if (*mode & ~(board->supported_modes | SPI_CPHA))
        return EINVAL;
      board->mode = *mode;
      return 0;
    case SPI_IOC_MESSAGE (1):
      return transfer (board, argument);
    case GPIO_V2_GET_LINE_IOCTL:
      return request_line (board,
          (struct gpio_v2_line_request *) argument->data);
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
      set_power (board,
          ((struct gpio_v2_line_values *) argument->data)->bits & 1);
      return 0;
    default:
      return ENOTTY;
  }
}

static gboolean
on_ioctl (UMockdevIoctlBase *handler, UMockdevIoctlClient *client, Board *board)
{
  gulong request = umockdev_ioctl_client_get_request (client);
  g_autoptr (UMockdevIoctlData) argument =
      resolve (umockdev_ioctl_client_get_arg (client), 0, _IOC_SIZE (request));
  gint errnum = argument ? dispatch (board, request, argument) : ENOTTY;

  umockdev_ioctl_client_complete (client, errnum ? -1 : 0, errnum);
  return TRUE;
}

static void
add_file (Board *board, const gchar *path, const gchar *contents)
{
  g_autofree gchar *root = umockdev_testbed_get_root_dir (board->testbed);
  g_autofree gchar *file = g_build_filename (root, path, NULL);
  g_autofree gchar *folder = g_path_get_dirname (file);

  g_mkdir_with_parents (folder, 0755);
  fail_unless (g_file_set_contents (file, contents, -1, NULL));
}

static void
add_node (Board *board, const gchar *path)
{
  add_file (board, path, "");
  fail_unless (umockdev_testbed_attach_ioctl (board->testbed, path,
      board->handler, NULL));
}

Board *
board_new (const gchar *emulator_options, guint bufsiz)
{
  g_autoptr (GstAmsOptions) options = gst_ams_options_new (emulator_options);
  g_autofree gchar *bufsiz_text = g_strdup_printf ("%u\n", bufsiz);
  Board *board = g_new0 (Board, 1);

  board->supported_modes = SPI_3WIRE | SPI_NO_CS;
  board->bufsiz = bufsiz;
  board->max_dma_transfer = 16384;
  board->model = gst_ams_naneyec_model_new (options, NULL);
  board->testbed = umockdev_testbed_new ();
  board->handler = umockdev_ioctl_base_new ();
  g_signal_connect (board->handler, "handle-ioctl", G_CALLBACK (on_ioctl),
      board);
  add_node (board, BOARD_SPIDEV);
  add_file (board, "/sys/module/spidev/parameters/bufsiz", bufsiz_text);
  return board;
}

void
board_use_bcm2835 (Board *board)
{
  g_autofree gchar *root = umockdev_testbed_get_root_dir (board->testbed);
  g_autofree gchar *folder =
      g_build_filename (root, "/sys/class/spi_master/spi0/device", NULL);
  g_autofree gchar *link = g_build_filename (folder, "driver", NULL);

  g_mkdir_with_parents (folder, 0755);
  fail_if (symlink ("../../../../bus/platform/drivers/spi-bcm2835", link) < 0);
  board->max_dma_transfer = 65532;
}

void
board_add_power_switch (Board *board)
{
  add_node (board, GPIO_CHIP);
  add_node (board, GPIO_LINE);
  /* The kernel would make this descriptor. The source closes it. */
  board->line_fd = open (GPIO_LINE, O_RDWR | O_CLOEXEC);
  board->shortest_power_off = G_MAXINT64;
  board->powered = TRUE;
  set_power (board, FALSE);
}

void
board_free (Board *board)
{
  g_object_unref (board->testbed);
  g_object_unref (board->handler);
  gst_ams_naneyec_model_free (board->model);
  g_free (board);
}
