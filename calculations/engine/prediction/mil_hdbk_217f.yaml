# The constants of MIL-HDBK-217F Notice 2, which the US government has released to the public. Rates are per 10^6 h.
# No page of the handbook was seen. The figures were compared between public transcriptions, which
# docs/methods/prediction.md names, and recomputed.

# Each list follows the environments: GB, GF, GM, NS, NU, AIC, AIF, AUC, AUF, ARW, SF, MF, ML, CL. null means that there is no value.
ambient: [30, 40, 45, 40, 45, 55, 55, 70, 70, 55, 30, 45, 55, 40]
junction: [50, 60, 65, 60, 65, 75, 75, 90, 90, 75, 50, 65, 75, 60]
pi_e:
  microcircuit: [0.5, 2, 4, 4, 6, 4, 5, 5, 8, 8, 0.5, 5, 12, 220]
  discrete: [1, 6, 9, 9, 19, 13, 29, 20, 43, 24, 0.5, 14, 32, 320]
  opto: [1, 2, 8, 5, 12, 4, 6, 6, 8, 17, 0.5, 9, 24, 450]
  resistor: [1, 4, 16, 12, 42, 18, 23, 31, 43, 63, 0.5, 37, 87, 1728]
  capacitor: [1, 10, 20, 7, 15, 12, 15, 25, 30, 40, 0.5, 20, 50, 570]
  inductive: [1, 6, 12, 5, 16, 6, 8, 7, 9, 24, 0.5, 13, 34, 610]
  relay: [1, 2, 15, 8, 27, 7, 9, 11, 12, 46, 0.5, 25, 66, null]
  relay_solid_state: [1, 3, 12, 6, 17, 12, 19, 21, 32, 23, 0.4, 12, 33, 590]
  switch: [1, 3, 18, 8, 29, 10, 18, 13, 22, 46, 0.5, 25, 67, 1200]
  breaker: [1, 2, 15, 8, 27, 7, 9, 11, 12, 46, 0.5, 25, 66, null]
  connector: [1, 1, 8, 5, 13, 3, 5, 8, 12, 19, 0.5, 10, 27, 490]
  socket: [1, 3, 14, 6, 18, 8, 12, 11, 13, 25, 0.5, 14, 36, 650]
  pth_board: [1, 2, 7, 5, 13, 5, 8, 16, 28, 19, 0.5, 10, 27, 500]
  connection: [1, 2, 7, 4, 11, 4, 6, 6, 8, 16, 0.5, 9, 24, 420]
  crystal: [1, 3, 10, 6, 16, 12, 17, 22, 28, 23, 0.5, 13, 32, 500]
  filter: [1, 2, 6, 4, 9, 7, 9, 11, 13, 11, 0.8, 7, 15, 120]
  fuse: [1, 2, 8, 5, 11, 9, 12, 15, 18, 16, 0.9, 10, 21, 230]

pi_q:
  microcircuit: {S: 0.25, B: 1, B-1: 2, commercial: 10}
  discrete: {JANTXV: 0.7, JANTX: 1, JAN: 2.4, lower: 5.5, plastic: 8}
  resistor: {S: 0.03, R: 0.1, P: 0.3, M: 1, non-established: 3, commercial: 10}
  capacitor: {D: 0.001, C: 0.01, S: 0.03, B: 0.03, R: 0.1, P: 0.3, M: 1, L: 1.5, non-established: 3, commercial: 10}
  transformer: {MIL-SPEC: 1, commercial: 3}
  coil: {S: 0.03, R: 0.1, established: 0.25, P: 0.3, M: 1, MIL-SPEC: 1, commercial: 3}
  relay: {R: 0.1, P: 0.3, X: 0.45, established: 0.6, U: 0.6, M: 1, MIL-SPEC: 1.5, L: 1.5, commercial: 2.9}
  relay_solid_state: {MIL-SPEC: 1, commercial: 1.9}
  switch: {MIL-SPEC: 1, commercial: 2}
  breaker: {MIL-SPEC: 1, commercial: 8.4}
  connector: {MIL-SPEC: 1, commercial: 2}
  socket: {MIL-SPEC: 0.3, commercial: 1}
  pth_board: {MIL-SPEC: 1, commercial: 2}
  crystal: {MIL-SPEC: 1, commercial: 2.1}
  filter: {MIL-SPEC: 1, commercial: 2.9}
  none: {any: 1}

# C2 = a·pins^b
packages:
  hermetic: [0.00028, 1.08]
  glass_dip: [0.00009, 1.51]
  flatpack: [0.00003, 1.82]
  can: [0.00003, 2.01]
  nonhermetic: [0.00036, 1.08]

# πL = exp((S/d)²)
loads: {resistive: 0.8, inductive: 0.4, lamp: 0.2}
contact_forms: {SPST: 1, DPST: 1.5, SPDT: 1.75, 3PST: 2, 4PST: 2.5, DPDT: 3, 3PDT: 4.25, 4PDT: 5.5, 6PDT: 8}
applications: {linear: 1.5, switching: 0.7}
# A contact heats by k·amperes^1.85.
gauges: {32: 3.256, 30: 2.856, 28: 2.286, 24: 1.345, 22: 0.989, 20: 0.64, 18: 0.429, 16: 0.274, 12: 0.1}

# Each pair is the upper limit of a band, and its factor.
bands:
  series_resistance: [[0.1, 3.3], [0.2, 2.7], [0.4, 2], [0.6, 1.3], [0.8, 1], [.inf, 0.66]]
  matings: [[0.05, 1], [0.5, 1.5], [5, 2], [50, 3], [.inf, 4]]
# From each rated power in watts, the πA of a FET.
power_fets: [[2, 2], [5, 4], [50, 8], [250, 10]]

# A category names its model and its rows of pi_e and pi_q, and gives what its styles share.
# `base` is λb, or C1 of a microcircuit. πT follows from `ea` in eV, or from `kelvins`, which is Ea/k.
# `usual` holds the inputs that the parts count assumes. `hottest` is the end of the model's range, in °C.
categories:
  logic_bipolar:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.4
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      100_gates: {base: 0.0025, usual: {complexity: 100, pins: 16}}
      1000_gates: {base: 0.005, usual: {complexity: 1000, pins: 24}}
      3000_gates: {base: 0.01, usual: {complexity: 3000, pins: 40}}
      10000_gates: {base: 0.02, usual: {complexity: 10000, pins: 128}}
      30000_gates: {base: 0.04, usual: {complexity: 30000, pins: 180}}
      60000_gates: {base: 0.08, usual: {complexity: 60000, pins: 224}}
  logic_mos:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.35
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      100_gates: {base: 0.01, usual: {complexity: 100, pins: 16}}
      1000_gates: {base: 0.02, usual: {complexity: 1000, pins: 24}}
      3000_gates: {base: 0.04, usual: {complexity: 3000, pins: 40}}
      10000_gates: {base: 0.08, usual: {complexity: 10000, pins: 128}}
      30000_gates: {base: 0.16, usual: {complexity: 30000, pins: 180}}
      60000_gates: {base: 0.29, usual: {complexity: 60000, pins: 224}}
  linear:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.65
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      100_transistors: {base: 0.01, usual: {complexity: 100, pins: 14}}
      300_transistors: {base: 0.02, usual: {complexity: 300, pins: 18}}
      1000_transistors: {base: 0.04, usual: {complexity: 1000, pins: 24}}
      10000_transistors: {base: 0.06, usual: {complexity: 10000, pins: 40}}
  pla_bipolar:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.4
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      200_gates: {base: 0.01, usual: {complexity: 200, pins: 16}}
      1000_gates: {base: 0.021, usual: {complexity: 1000, pins: 24}}
      5000_gates: {base: 0.042, usual: {complexity: 5000, pins: 40}}
  pla_mos:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.35
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      band_1: {base: 0.00085, usual: {complexity: 500, pins: 24}}
      band_2: {base: 0.0017, usual: {complexity: 1000, pins: 28}}
      band_3: {base: 0.0034, usual: {complexity: 5000, pins: 28}}
      band_4: {base: 0.0068, usual: {complexity: 20000, pins: 40}}
  microprocessor_bipolar:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.4
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      8_bits: {base: 0.06, usual: {complexity: 8, pins: 40}}
      16_bits: {base: 0.12, usual: {complexity: 16, pins: 64}}
      32_bits: {base: 0.24, usual: {complexity: 32, pins: 128}}
  microprocessor_mos:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.35
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      8_bits: {base: 0.14, usual: {complexity: 8, pins: 40}}
      16_bits: {base: 0.28, usual: {complexity: 16, pins: 64}}
      32_bits: {base: 0.56, usual: {complexity: 32, pins: 128}}
  rom_mos:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.6
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      16K: {base: 0.00065, usual: {complexity: 16384, pins: 24}}
      64K: {base: 0.0013, usual: {complexity: 65536, pins: 28}}
      256K: {base: 0.0026, usual: {complexity: 262144, pins: 28}}
      1M: {base: 0.0052, usual: {complexity: 1048576, pins: 40}}
  prom_eeprom_mos:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.6
    hottest: 175
    usual: {package: hermetic, years_in_production: 2, write_cycles: 0}
    styles:
      16K: {base: 0.00085, usual: {complexity: 16384, pins: 24}}
      64K: {base: 0.0017, usual: {complexity: 65536, pins: 28}}
      256K: {base: 0.0034, usual: {complexity: 262144, pins: 28}}
      1M: {base: 0.0068, usual: {complexity: 1048576, pins: 40}}
  dram_mos:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.6
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      16K: {base: 0.0013, usual: {complexity: 16384, pins: 18}}
      64K: {base: 0.0025, usual: {complexity: 65536, pins: 22}}
      256K: {base: 0.005, usual: {complexity: 262144, pins: 24}}
      1M: {base: 0.01, usual: {complexity: 1048576, pins: 28}}
  sram_mos:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.6
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      16K: {base: 0.0078, usual: {complexity: 16384, pins: 18}}
      64K: {base: 0.016, usual: {complexity: 65536, pins: 22}}
      256K: {base: 0.031, usual: {complexity: 262144, pins: 24}}
      1M: {base: 0.062, usual: {complexity: 1048576, pins: 28}}
  rom_prom_bipolar:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.6
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      16K: {base: 0.0094, usual: {complexity: 16384, pins: 24}}
      64K: {base: 0.019, usual: {complexity: 65536, pins: 28}}
      256K: {base: 0.038, usual: {complexity: 262144, pins: 28}}
      1M: {base: 0.075, usual: {complexity: 1048576, pins: 40}}
  sram_bipolar:
    model: microcircuit
    pi_e: microcircuit
    pi_q: microcircuit
    ea: 0.6
    hottest: 175
    usual: {package: hermetic, years_in_production: 2}
    styles:
      16K: {base: 0.0052, usual: {complexity: 16384, pins: 24}}
      64K: {base: 0.011, usual: {complexity: 65536, pins: 28}}
      256K: {base: 0.021, usual: {complexity: 262144, pins: 28}}
      1M: {base: 0.042, usual: {complexity: 1048576, pins: 40}}
  diode:
    model: semiconductor
    pi_e: discrete
    pi_q: discrete
    hottest: 175
    styles:
      general: {base: 0.0038, kelvins: 3091, model: diode, usual: {stress: 0.7}}
      switching: {base: 0.001, kelvins: 3091, model: diode, usual: {stress: 0.7}}
      fast_recovery: {base: 0.025, kelvins: 3091, model: diode, usual: {stress: 0.7}}
      rectifier_schottky: {base: 0.003, kelvins: 3091, model: diode, usual: {stress: 0.7}}
      transient_suppressor: {base: 0.0013, kelvins: 3091}
      zener_reference: {base: 0.002, kelvins: 1925}
      current_regulator: {base: 0.0034, kelvins: 1925}
  transistor:
    model: semiconductor
    pi_e: discrete
    pi_q: discrete
    hottest: 175
    styles:
      bipolar: {base: 0.00074, kelvins: 2114, model: bipolar, usual: {application: switching, rated_power: 0.5, stress: 0.5}}
      bipolar_power: {base: 0.00074, kelvins: 2114, model: bipolar, usual: {application: linear, rated_power: 100, stress: 0.8}}
      si_fet: {base: 0.012, kelvins: 1925, model: fet, usual: {application: switching, rated_power: 0.5}}
      unijunction: {base: 0.0083, kelvins: 2483}
  thyristor:
    model: thyristor
    pi_e: discrete
    pi_q: discrete
    hottest: 175
    styles:
      scr: {base: 0.0022, kelvins: 3082, usual: {rated_current: 1, stress: 0.7}}
  opto:
    model: semiconductor
    pi_e: opto
    pi_q: discrete
    hottest: 175
    kelvins: 2790
    styles:
      photodetector: {base: 0.0055}
      isolator: {base: 0.013}
      emitter: {base: 0.00023}
      display: {base: 0.00301}
  resistor:
    model: resistor
    pi_e: resistor
    pi_q: resistor
    hottest: 150
    usual: {stress: 0.5, rated_power: null}
    styles:
      RC: {base: 0.0017, ea: 0.2, a: 0.54, b: 2.04, usual: {power: 0.5}}
      RCR: {base: 0.0017, ea: 0.2, a: 0.54, b: 2.04, usual: {power: 0.5}}
      RL: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RLR: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RN: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RNR: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RM: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RJ: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RJR: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RV: {base: 0.0037, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RD: {base: 0.0037, ea: 0, a: 0.71, b: 1.1, usual: {power: 8}}
      RZ: {base: 0.0019, ea: 0.2, a: 1, b: 0, usual: {power: 0.5}}
      RB: {base: 0.0024, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RBR: {base: 0.0024, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RT: {base: 0.0024, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RTR: {base: 0.0024, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RR: {base: 0.0024, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RP: {base: 0.0024, ea: 0.08, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RW: {base: 0.0024, ea: 0.08, a: 0.54, b: 2.04, usual: {power: 8}}
      RWR: {base: 0.0024, ea: 0.08, a: 0.54, b: 2.04, usual: {power: 8}}
      RE: {base: 0.0024, ea: 0.08, a: 0.54, b: 2.04, usual: {power: 40}}
      RER: {base: 0.0024, ea: 0.08, a: 0.54, b: 2.04, usual: {power: 40}}
      RTH: {base: 0.0019, ea: 0, a: 1, b: 0, usual: {power: 0.5}}
      RA: {base: 0.0024, ea: 0.2, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RK: {base: 0.0024, ea: 0.2, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RQ: {base: 0.0037, ea: 0.2, a: 0.71, b: 1.1, usual: {power: 0.5}}
      RVC: {base: 0.0037, ea: 0.2, a: 0.71, b: 1.1, usual: {power: 0.5}}
  capacitor:
    model: capacitor
    pi_e: capacitor
    pi_q: capacitor
    hottest: 150
    usual: {stress: 0.4}
    styles:
      CP: {base: 0.00037, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CA: {base: 0.00037, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CZ: {base: 0.00037, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CZR: {base: 0.00037, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CQ: {base: 0.00051, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CQR: {base: 0.00051, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CH: {base: 0.00037, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CHR: {base: 0.00051, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CFR: {base: 0.00051, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CRH: {base: 0.00051, ea: 0.15, x: 0.09, s0: 0.6, n: 5, usual: {capacitance: 3}}
      CM: {base: 0.00076, ea: 0.35, x: 0.09, s0: 0.6, n: 10, usual: {capacitance: 0.003}}
      CMR: {base: 0.00076, ea: 0.35, x: 0.09, s0: 0.6, n: 10, usual: {capacitance: 0.003}}
      CB: {base: 0.00076, ea: 0.35, x: 0.09, s0: 0.6, n: 10, usual: {capacitance: 0.003}}
      CY: {base: 0.00076, ea: 0.35, x: 0.09, s0: 0.6, n: 10, usual: {capacitance: 2}}
      CYR: {base: 0.00076, ea: 0.35, x: 0.09, s0: 0.6, n: 10, usual: {capacitance: 2}}
      CK: {base: 0.00099, ea: 0.35, x: 0.09, s0: 0.6, n: 3, usual: {capacitance: 2}}
      CKR: {base: 0.00099, ea: 0.35, x: 0.09, s0: 0.6, n: 3, usual: {capacitance: 2}}
      CC: {base: 0.00099, ea: 0.35, x: 0.09, s0: 0.6, n: 3, usual: {capacitance: 2}}
      CCR: {base: 0.00099, ea: 0.35, x: 0.09, s0: 0.6, n: 3, usual: {capacitance: 2}}
      CDR: {base: 0.002, ea: 0.35, x: 0.09, s0: 0.6, n: 3, usual: {capacitance: 2}}
      CSR: {base: 0.0004, ea: 0.15, x: 0.23, s0: 0.6, n: 17, usual: {capacitance: 150, series_resistance: 0.8}}
      CWR: {base: 0.00005, ea: 0.15, x: 0.23, s0: 0.6, n: 17, usual: {capacitance: 50, series_resistance: 0.8}}
      CL: {base: 0.0004, ea: 0.15, x: 0.23, s0: 0.6, n: 17, usual: {capacitance: 1000}}
      CLR: {base: 0.0004, ea: 0.15, x: 0.23, s0: 0.6, n: 17, usual: {capacitance: 1000}}
      CRL: {base: 0.0004, ea: 0.15, x: 0.23, s0: 0.6, n: 17, usual: {capacitance: 1000}}
      CU: {base: 0.00012, ea: 0.35, x: 0.23, s0: 0.6, n: 5, usual: {capacitance: 6000}}
      CUR: {base: 0.00012, ea: 0.35, x: 0.23, s0: 0.6, n: 5, usual: {capacitance: 6000}}
      CE: {base: 0.00012, ea: 0.35, x: 0.23, s0: 0.6, n: 5, usual: {capacitance: 6000}}
      CV: {base: 0.0079, ea: 0.15, x: 0.09, s0: 0.5, n: 3, usual: {capacitance: 0.00006}}
      PC: {base: 0.006, ea: 0.35, x: 0.09, s0: 0.5, n: 3, usual: {capacitance: 0.00006}}
      CT: {base: 0.0000072, ea: 0.35, x: 0.09, s0: 0.5, n: 3, usual: {capacitance: 0.00006}}
      CG: {base: 0.006, ea: 0.15, x: 0.09, s0: 0.5, n: 3, usual: {capacitance: 0.00006}}
  transformer:
    model: inductive
    pi_e: inductive
    pi_q: transformer
    ea: 0.11
    hottest: 190
    styles:
      flyback: {base: 0.0054}
      audio: {base: 0.014}
      low_power_pulse: {base: 0.022}
      power: {base: 0.049}
      rf: {base: 0.13}
  coil:
    model: inductive
    pi_e: inductive
    pi_q: coil
    ea: 0.11
    hottest: 190
    styles:
      fixed: {base: 0.00003}
      variable: {base: 0.00005}
  relay:
    model: relay
    pi_e: relay
    pi_q: relay
    base: 0.0059
    styles:
      general_purpose: {pi_f: 5, usual: &relay {rated_temperature: 85, stress: 0.5, load: resistive, contact_form: SPST, cycles_per_hour: 10}}
      sensitive: {pi_f: 10, usual: *relay}
      dry_reed: {pi_f: 6, usual: *relay}
      thermal_bimetal: {pi_f: 10, usual: *relay}
      magnetic_latching: {pi_f: 5, usual: *relay}
      contactor: {pi_f: 5, usual: *relay}
      solid_state: {model: constant, pi_e: relay_solid_state, pi_q: relay_solid_state, base: 0.029}
  switch:
    model: switch
    pi_e: switch
    pi_q: switch
    usual: {stress: 0, load: resistive}
    styles:
      dip: {base: 0.00012}
      limit: {base: 4.3}
      microwave: {base: 1.7}
      pushbutton: {base: 0.1, usual: {contacts: 1}}
      reed: {base: 0.001}
      rocker: {base: 0.023}
      rotary: {base: 0.11}
      sensitive: {base: 0.49}
      thermal: {base: 0.031}
      thumbwheel: {base: 0.18}
      toggle: {base: 0.1, usual: {contacts: 1}}
  breaker:
    model: breaker
    pi_e: breaker
    pi_q: breaker
    styles:
      all: {base: 0.34, usual: {contacts: 2}}
  connector:
    model: connector
    pi_e: connector
    pi_q: connector
    ea: 0.14
    usual: {current: 0, gauge: 32, matings: 0}
    styles:
      circular: {base: 0.001}
      card_edge: {base: 0.04}
      hexagonal: {base: 0.15}
      rack_panel: {base: 0.021}
      rectangular: {base: 0.046}
      rf_coaxial: {base: 0.00041}
      telephone: {base: 0.0075}
  socket:
    model: socket
    pi_e: socket
    pi_q: socket
    styles:
      ic: {base: 0.00064, usual: {pins: 40}}
  board:
    model: board
    pi_e: pth_board
    pi_q: pth_board
    styles:
      plated_through_holes: {base: 0.000017, usual: {holes: 1000, hand_soldered_holes: 0, layers: 3}}
  connection:
    model: constant
    pi_e: connection
    pi_q: none
    styles:
      hand_solder: {base: 0.0013}
      hand_solder_wrapped: {base: 0.00007}
      crimp: {base: 0.00026}
      weld: {base: 0.000015}
      solderless_wrap: {base: 0.0000068}
      clip: {base: 0.00012}
      reflow: {base: 0.000069}
      spring_contact: {base: 0.17}
      terminal_block: {base: 0.062}
  crystal:
    model: crystal
    pi_e: crystal
    pi_q: crystal
    styles:
      quartz: {base: 0.013, usual: {frequency: 50}}
  filter:
    model: constant
    pi_e: filter
    pi_q: filter
    styles:
      ceramic_ferrite: {base: 0.022}
      discrete_lc: {base: 0.12}
      discrete_lc_crystal: {base: 0.27}
  fuse:
    model: constant
    pi_e: fuse
    pi_q: none
    styles:
      all: {base: 0.01}
