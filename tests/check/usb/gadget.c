/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gadget.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <linux/usb/functionfs.h>
#include <sys/mount.h>
#include <termios.h>

#define CONFIGFS "/sys/kernel/config"
#define GADGETS CONFIGFS "/usb_gadget/"
#define FUNCTIONFS "/run/functionfs"
#define POLL_US 10000

static const gchar *const teensys[] = { GADGETS "teensy0", GADGETS "teensy1" };
static const gchar *const bridge = GADGETS "bridge";

static gboolean
try_to_put (const gchar *folder, const gchar *name, const gchar *value)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  gint fd = open (path, O_WRONLY);
  gboolean ok = fd >= 0 && write (fd, value, strlen (value)) > 0;

  if (fd >= 0)
    close (fd);
  return ok;
}

static void
put (const gchar *folder, const gchar *name, const gchar *value)
{
  fail_unless (try_to_put (folder, name, value), "cannot set %s", name);
}

/* 0 if it is absent. */
static guint
get (const gchar *folder, const gchar *name)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  g_autofree gchar *text = NULL;

  return g_file_get_contents (path, &text, NULL, NULL)
      ? g_ascii_strtoull (text, NULL, 10)
      : 0;
}

static void
make_gadget (const gchar *gadget, const gchar *vendor, const gchar *product,
    const gchar *serial, const gchar *function)
{
  g_autofree gchar *from = g_strconcat (gadget, "/functions/", function, NULL);
  g_autofree gchar *config = g_strconcat (gadget, "/configs/c.1", NULL);
  g_autofree gchar *to = g_strconcat (config, "/function", NULL);
  g_autofree gchar *strings = g_strconcat (gadget, "/strings/0x409", NULL);

  fail_if (g_mkdir (gadget, 0755) || g_mkdir (from, 0755) ||
      g_mkdir (config, 0755) || g_mkdir (strings, 0755) || symlink (from, to));
  put (gadget, "idVendor", vendor);
  put (gadget, "idProduct", product);
  put (strings, "serialnumber", serial);
}

static gchar *
get_folder (guint port)
{
  return g_strdup_printf ("/sys/bus/usb/devices/%u-1", port + 1);
}

void
gadget_unplug (guint port)
{
  g_autofree gchar *folder = get_folder (port);

  try_to_put (teensys[port], "UDC", "\n");
  if (port == 0)
    try_to_put (bridge, "UDC", "\n");
  while (g_file_test (folder, G_FILE_TEST_EXISTS))
    g_usleep (POLL_US);
}

void
gadget_reset (void)
{
  if (!g_file_test (bridge, G_FILE_TEST_EXISTS)) {
    fail_if (mount ("none", CONFIGFS, "configfs", 0, NULL));
    fail_if (mount ("none", "/sys/kernel/debug", "debugfs", 0, NULL));
    make_gadget (teensys[0], "0x16c0", "0x0483", "100", "acm.0");
    make_gadget (teensys[1], "0x16c0", "0x0483", "101", "acm.1");
    make_gadget (bridge, "0x1209", "0x0001", "A1", "ffs.bridge");
    fail_if (g_mkdir (FUNCTIONFS, 0755) ||
        mount ("bridge", FUNCTIONFS, "functionfs", 0, NULL));
  }
  gadget_unplug (0);
  gadget_unplug (1);
}

TestTeensy *
gadget_plug_teensy (guint port, TestTeensyKind kind)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/ttyGS%u", port);
  g_autofree gchar *controller = g_strdup_printf ("dummy_udc.%u", port);
  gint fd = open (path, O_RDWR | O_NOCTTY | O_CLOEXEC);
  struct termios modes;

  fail_if (fd < 0 || tcgetattr (fd, &modes) < 0);
  cfmakeraw (&modes);
  fail_if (tcsetattr (fd, TCSANOW, &modes) < 0);
  put (teensys[port], "UDC", controller);
  return test_teensy_new (fd, kind);
}

gchar *
gadget_wait (guint port)
{
  g_autofree gchar *folder =
      g_strdup_printf ("/sys/bus/usb/devices/%u-1:1.0/tty", port + 1);

  for (;; g_usleep (POLL_US)) {
    g_autoptr (GDir) ttys = g_dir_open (folder, 0, NULL);
    const gchar *name = ttys ? g_dir_read_name (ttys) : NULL;
    g_autofree gchar *path = g_strconcat ("/dev/", name, NULL);

    if (name && g_file_test (path, G_FILE_TEST_EXISTS))
      return g_steal_pointer (&path);
  }
}

gchar *
gadget_get_driver (guint port)
{
  g_autofree gchar *link =
      g_strdup_printf ("/sys/bus/usb/devices/%u-1:1.0/driver", port + 1);
  g_autofree gchar *target = g_file_read_link (link, NULL);

  return g_path_get_basename (target ? target : "none");
}

gchar *
gadget_get_node (guint port)
{
  g_autofree gchar *folder = get_folder (port);

  return g_strdup_printf ("/dev/bus/usb/%03u/%03u", port + 1,
      get (folder, "devnum"));
}

typedef struct __attribute__ ((packed)) {
  struct usb_interface_descriptor interface;
  struct usb_endpoint_descriptor_no_audio in;
} Function;

static Function
describe_function (guint16 packet_size)
{
  return (Function){
    { USB_DT_INTERFACE_SIZE, USB_DT_INTERFACE, .bNumEndpoints = 1,
        .bInterfaceClass = USB_CLASS_VENDOR_SPEC },
    { USB_DT_ENDPOINT_SIZE, USB_DT_ENDPOINT, USB_DIR_IN | 1,
        USB_ENDPOINT_XFER_BULK, packet_size },
  };
}

/* The control endpoint stays open for the rest of the test. */
gint
gadget_plug_bridge (void)
{
  const struct __attribute__ ((packed)) {
    struct usb_functionfs_descs_head_v2 head;
    guint32 counts[2];
    Function speeds[2];
  } descriptors = { { FUNCTIONFS_DESCRIPTORS_MAGIC_V2, sizeof (descriptors),
                        FUNCTIONFS_HAS_FS_DESC | FUNCTIONFS_HAS_HS_DESC },
    { 2, 2 }, { describe_function (64), describe_function (512) } };
  const struct usb_functionfs_strings_head strings = { FUNCTIONFS_STRINGS_MAGIC,
    sizeof (strings) };
  static gint control = -1;

  if (control < 0) {
    control = open (FUNCTIONFS "/ep0", O_RDWR | O_CLOEXEC);
    fail_if (control < 0 ||
        write (control, &descriptors, sizeof (descriptors)) < 0 ||
        write (control, &strings, sizeof (strings)) < 0);
  }
  put (bridge, "UDC", "dummy_udc.0");
  while (get ("/sys/bus/usb/devices/1-1:1.0", "bNumEndpoints") == 0)
    g_usleep (POLL_US);
  return open (FUNCTIONFS "/ep1", O_WRONLY | O_CLOEXEC);
}

void
gadget_write (gint fd, const GByteArray *wire)
{
  fail_unless_equals_int (write (fd, wire->data, wire->len), wire->len);
}
