/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "stream.h"

#ifdef HAVE_LIBUSB

#include "reader.h"

#include <errno.h>

#define CDC_SUBCLASS_ACM 2
#define CDC_SET_CONTROL_LINE_STATE 0x22
#define CDC_DTR_AND_RTS 3

#define CONTROL_TIMEOUT_MS 500
#define WRITE_SLICE_MS 50

/* Transfers fail a moment before the hub reports that the device has gone. */
#define UNPLUG_SLICE_US 20000
#define UNPLUG_SLICES 15

typedef struct {
  GstAmsByteStream parent;
  gchar *node;
  libusb_context *context;
  libusb_device_handle *handle;
  GstAmsUsbReader *reader;

  gint control_interface; /* of a CDC serial port, or -1 */
  gint data_interface;
  gint alt_setting;
  guint8 in;
  guint8 out; /* or 0 */
  gboolean has_control;
  gboolean has_data;
} UsbStream;

static void
check_for_unplug (UsbStream *self, GCancellable *cancellable, GError **error)
{
  if (!error ||
      !g_error_matches (*error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED))
    return;
  for (guint i = 0; i < UNPLUG_SLICES; i++) {
    if (libusb_kernel_driver_active (self->handle, self->data_interface) ==
        LIBUSB_ERROR_NO_DEVICE) {
      g_clear_error (error);
      gst_ams_set_device_error (error, self->parent.name, "bulk transfer",
          ENODEV);
      return;
    }
    if (!gst_ams_sleep_until (cancellable,
            g_get_monotonic_time () + UNPLUG_SLICE_US, NULL))
      return;
  }
}

static gboolean
usb_start (GstAmsByteStream *stream, guint64 bytes_per_second, GError **error)
{
  UsbStream *self = (UsbStream *) stream;

  self->reader = gst_ams_usb_reader_new (self->context, self->handle, self->in,
      bytes_per_second, stream->name);
  return TRUE;
}

static void
usb_stop (GstAmsByteStream *stream)
{
  g_clear_pointer (&((UsbStream *) stream)->reader, gst_ams_usb_reader_free);
}

static gssize
usb_read (GstAmsByteStream *stream, guint8 *data, gsize size,
    GCancellable *cancellable, gint64 deadline, GError **error)
{
  UsbStream *self = (UsbStream *) stream;
  gssize n_read = gst_ams_usb_reader_read (self->reader, data, size,
      cancellable, deadline, error);

  if (n_read < 0)
    check_for_unplug (self, cancellable, error);
  return n_read;
}

static gboolean
usb_write (GstAmsByteStream *stream, const guint8 *data, gsize size,
    GCancellable *cancellable, gint64 deadline, GError **error)
{
  UsbStream *self = (UsbStream *) stream;

  for (;;) {
    gint n_written = 0;
    gint result = libusb_bulk_transfer (self->handle, self->out,
        (guint8 *) data, (gint) size, &n_written, WRITE_SLICE_MS);

    data += n_written;
    size -= n_written;
    if (size == 0)
      return TRUE;
    if (result != LIBUSB_ERROR_TIMEOUT) {
      gst_ams_set_usb_error (error, stream->name, "bulk transfer", result);
      check_for_unplug (self, cancellable, error);
      return FALSE;
    }
    if (g_cancellable_set_error_if_cancelled (cancellable, error))
      return FALSE;
    if (g_get_monotonic_time () >= deadline)
      return gst_ams_poll (cancellable, -1, 0, deadline, error);
  }
}

/* A serial port sends only while it counts as open. Not all take the request.
 */
static void
set_lines (UsbStream *self, guint16 lines)
{
  libusb_control_transfer (self->handle,
      LIBUSB_REQUEST_TYPE_CLASS | LIBUSB_RECIPIENT_INTERFACE,
      CDC_SET_CONTROL_LINE_STATE, lines, self->control_interface, NULL, 0,
      CONTROL_TIMEOUT_MS);
}

static void
usb_free (GstAmsByteStream *stream)
{
  UsbStream *self = (UsbStream *) stream;

  usb_stop (stream);
  /* The kernel's driver comes back by the control interface, and needs both. */
  if (self->has_data)
    libusb_release_interface (self->handle, self->data_interface);
  if (self->has_control) {
    set_lines (self, 0);
    libusb_release_interface (self->handle, self->control_interface);
  }
  g_clear_pointer (&self->handle, libusb_close);
  g_clear_pointer (&self->context, libusb_exit);
  g_free (self->node);
  g_free (stream->name);
  g_free (self);
}

static gboolean
open_handle (UsbStream *self, const GstAmsUsbDevice *device, GError **error)
{
  gint result = libusb_init (&self->context);
  libusb_device **list;

  if (result < 0 ||
      (result = (gint) libusb_get_device_list (self->context, &list)) < 0)
    return gst_ams_set_usb_error (error, self->node, "libusb_init", result);
  result = LIBUSB_ERROR_NO_DEVICE;
  for (libusb_device **item = list; *item && !self->handle; item++) {
    if (libusb_get_bus_number (*item) == device->bus &&
        libusb_get_device_address (*item) == device->address)
      result = libusb_open (*item, &self->handle);
  }
  libusb_free_device_list (list, TRUE);

  if (result == LIBUSB_ERROR_ACCESS) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED,
        "You have no permission to use '%s' (%s). Install a udev rule for it, "
        "such as those in 70-gst-plugins-ams.rules, and plug it in again.",
        device->name, self->node);
    return FALSE;
  }
  return result == 0 ||
      gst_ams_set_usb_error (error, self->node, "open", result);
}

static guint8
find_bulk_endpoint (const struct libusb_interface_descriptor *interface,
    guint direction)
{
  for (guint i = 0; i < interface->bNumEndpoints; i++) {
    const struct libusb_endpoint_descriptor *endpoint = &interface->endpoint[i];

    if ((endpoint->bmAttributes & LIBUSB_TRANSFER_TYPE_MASK) ==
            LIBUSB_TRANSFER_TYPE_BULK &&
        (endpoint->bEndpointAddress & LIBUSB_ENDPOINT_DIR_MASK) == direction)
      return endpoint->bEndpointAddress;
  }
  return 0;
}

/* A serial port's control interface comes before its data interface. */
static void
consider (UsbStream *self, const struct libusb_interface_descriptor *interface)
{
  if (interface->bInterfaceClass == LIBUSB_CLASS_COMM &&
      interface->bInterfaceSubClass == CDC_SUBCLASS_ACM)
    self->control_interface = interface->bInterfaceNumber;
  self->data_interface = interface->bInterfaceNumber;
  self->alt_setting = interface->bAlternateSetting;
  self->in = find_bulk_endpoint (interface, LIBUSB_ENDPOINT_IN);
  self->out = find_bulk_endpoint (interface, LIBUSB_ENDPOINT_OUT);
}

static gboolean
find_endpoints (UsbStream *self, GError **error)
{
  struct libusb_config_descriptor *config;
  gint result =
      libusb_get_active_config_descriptor (libusb_get_device (self->handle),
          &config);

  if (result < 0)
    return gst_ams_set_usb_error (error, self->node, "descriptors", result);
  for (guint i = 0; i < config->bNumInterfaces; i++) {
    for (gint j = 0; j < config->interface[i].num_altsetting && !self->in; j++)
      consider (self, &config->interface[i].altsetting[j]);
  }
  libusb_free_config_descriptor (config);
  if (!self->in)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_READ,
        "'%s' has no bulk IN endpoint to read. Check the numbers with lsusb, "
        "and that the bridge's firmware is loaded.",
        self->parent.name);
  return self->in != 0;
}

static gboolean
claim (UsbStream *self, GError **error)
{
  gint result = 0;

  if (self->control_interface >= 0) {
    libusb_set_auto_detach_kernel_driver (self->handle, TRUE);
    result = libusb_claim_interface (self->handle, self->control_interface);
    self->has_control = result == 0;
  } else if (libusb_kernel_driver_active (self->handle, self->data_interface) ==
      1) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
        "A kernel driver has '%s'. Give the device node that it makes, or "
        "unbind it; 'lsusb -t' names it.",
        self->parent.name);
    return FALSE;
  }
  if (result == 0) {
    result = libusb_claim_interface (self->handle, self->data_interface);
    self->has_data = result == 0;
  }
  if (result == 0 && self->alt_setting != 0)
    result = libusb_set_interface_alt_setting (self->handle,
        self->data_interface, self->alt_setting);
  if (result < 0)
    return gst_ams_set_usb_error (error, self->node, "claim", result);
  if (self->has_control)
    set_lines (self, CDC_DTR_AND_RTS);
  return TRUE;
}

gboolean
gst_ams_usb_check_support (GError **error)
{
  return TRUE;
}

GstAmsByteStream *
gst_ams_usb_stream_open (const GstAmsUsbDevice *device, GError **error)
{
  static const GstAmsByteStreamOps ops = { usb_start, usb_stop, usb_read,
    usb_write, usb_free };
  UsbStream *self = g_new (UsbStream, 1);

  *self = (UsbStream){ .parent = { &ops, g_strdup (device->name) },
    .node = g_strdup (device->node),
    .control_interface = -1 };
  if (open_handle (self, device, error) && find_endpoints (self, error) &&
      gst_ams_usb_device_check_tty_unused (device, error) &&
      claim (self, error))
    return &self->parent;
  usb_free (&self->parent);
  return NULL;
}

#else

gboolean
gst_ams_usb_check_support (GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "This build of the plugin has no USB support. Build it with libusb-1.0, "
      "or set device to the bridge's tty or to a FIFO.");
  return FALSE;
}

GstAmsByteStream *
gst_ams_usb_stream_open (const GstAmsUsbDevice *device, GError **error)
{
  gst_ams_usb_check_support (error);
  return NULL;
}

#endif
