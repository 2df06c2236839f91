#ifndef HC_ENGINE_H
#define HC_ENGINE_H

typedef void (*hc_function)(void);

/* One of the engine's functions, or NULL if no engine could be loaded. The first call loads it; it is never
 * unloaded. */
hc_function hc_engine_function(int index);

/* Why there is no engine. */
const char* hc_engine_failure(void);

/* The names by which the functions are found, ending in NULL, and room for what is found. */
extern const char* const hc_function_names[];
extern hc_function hc_functions[];

#endif
