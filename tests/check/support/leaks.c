/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GLib makes its table of quarks before main(), and on purpose drops it once it
 * is outgrown. This hides what libraries allocate that early from
 * LeakSanitizer; a suppression would need slow stack traces. */

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

__attribute__ ((used, section (".preinit_array"))) static void (
    *before_libraries) (void) = __lsan_disable;

__attribute__ ((constructor)) static void
after_libraries (void)
{
  __lsan_enable ();
}

/* Typefinding loads gst-libav, and with it this library, which leaks once. */
const char *
__lsan_default_suppressions (void)
{
  return "leak:libsrt";
}
#endif
