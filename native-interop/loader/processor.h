#ifndef HC_PROCESSOR_H
#define HC_PROCESSOR_H

/* The names of the engines that this processor can run, best first, ending in NULL. */
const char* const* hc_runnable_engines(void);

#endif
