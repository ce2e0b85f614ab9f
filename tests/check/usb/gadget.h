/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* USB devices on the guest kernel's dummy_hcd, which has two ports. */

#pragma once

#include "support/teensy.h"

/* A fixture: mounts configfs, and empties the ports after a failed test. */
void gadget_reset (void);

/* Plugs in a serial port with the Teensy's numbers and the serial number
 * "100" or "101". gadget_wait() waits until the host has it. */
TestTeensy *gadget_plug_teensy (guint port, TestTeensyKind kind);
void gadget_unplug (guint port);

/* Waits for the kernel's serial driver, and returns the host's tty. */
gchar *gadget_wait (guint port);

/* The driver of the first interface, such as "cdc_acm", "usbfs" or "none". */
gchar *gadget_get_driver (guint port);

/* The node in /dev/bus/usb. */
gchar *gadget_get_node (guint port);

#define GADGET_BRIDGE "usb:1209:0001"

/* Plugs a vendor-class device into port 0, waits for it, and returns the
 * descriptor that feeds its bulk IN endpoint. */
gint gadget_plug_bridge (void);

/* Sends no short packet of its own. Waits until the host has taken all. */
void gadget_write (gint fd, const GByteArray *wire);
