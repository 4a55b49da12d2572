/* An FMU logs through a variadic function, which stable Rust cannot define. */

#include <stdarg.h>
#include <stdio.h>

#ifdef _MSC_VER
#define _Thread_local __declspec(thread)
#endif

static _Thread_local char complaint[2048];

/* The last warning or error that an FMU logged on this thread. */
char *couplet_complaint(void) { return complaint; }

void couplet_log(void *environment, const char *instance, int status, const char *category,
                 const char *format, ...) {
    va_list arguments;
    (void)environment, (void)instance, (void)category;
    if (status == 0 || !format) return;
    va_start(arguments, format);
    vsnprintf(complaint, sizeof complaint, format, arguments);
    va_end(arguments);
}
