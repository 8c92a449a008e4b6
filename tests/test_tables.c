/* Waveforms, pathlines and cell files, as people and solvers save them. */
#include "support.h"

#include "case/cell_tables.h"
#include "case/signal_file.h"
#include "formats/pathlines.h"
#include "plan/cell_overlaps.h"

#include <string.h>

static const char *saved(const char *name, const char *text) {
    static rl_path path;
    path = scratch(name);
    FILE *file = fopen(path.text, "wb");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
    return path.text;
}

/* With null for `words`, there must be no note. */
static void check_noted(const rl_notes *notes, const char *words, const char *input) {
    for (int n = 0; n < notes->count && words; n++)
        if (strstr(notes->text[n], words))
            return;
    if (words || notes->count > 0)
        fail_at(__FILE__, __LINE__, "wanted the note \"%s\", and had \"%s\", for\n%s",
                words ? words : "", notes->count ? notes->text[0] : "", input);
}

typedef struct {
    const char *text, *keys; /* of the file, and of its mapping after `file` */
    const char *words;       /* of a note or an error */
} wave_file;

static rl_status read_wave(wave_file file, rl_waveform *wave, rl_notes *notes) {
    const rl_path text = rl_path_format("{wave: {file: wave, %s}}", file.keys ? file.keys : "");
    const rl_key keys[] = {{.name = "wave", .type = RL_KEY_SIGNAL, .dimension = &rl_flow_rate},
                           {0}};
    rl_document document = {.name = {"case"}, .folder = scratch(".")};
    rl_signal signal;
    saved("wave", file.text);
    OK(rl_entry_parse(text.text, strlen(text.text), "case", &document.root));
    const rl_status status = rl_schema_read(keys, &document, &signal);
    rl_entry_destroy(document.root);
    RL_TRY(status);
    return rl_waveform_read(&signal, RL_NAMES("flow_rate"), &rl_flow_rate, NAN, wave, notes);
}

#define ROWS "0 2\n0.25 7\n0.9 2\n"
#define UNITS "unit: mL/s, time_unit: s"

TEST(one_waveform_is_read_from_every_layout) {
    static const wave_file files[] = {
        {ROWS, UNITS},
        {"0,2\n0.25, 7\n0.9,2", UNITS},
        {"0;2\n0,25;7\n0,9;2\n", UNITS},
        {" 0,0\t\t2,0\n 0,25\t\t7,0\n 0,9\t\t2,0\n", UNITS},
        {"0.0D+00 2.0D-06\n2.5D-01 7.0D-06\n9.0D-01 2.0D-06\n", "unit: m3/s, time_unit: s"},
        {"3   10\n0 -2\n0.25 -7\n0.9 -2\n", UNITS ", scale: -1"},
        {"3 10\n0 2\n250 7\n900 2\n", "unit: cm3/s, time_unit: ms"},
        {"3\n" ROWS, UNITS},
        {"time (s),flow (mL/s)\n3\n0,2\n0.25,7\n0.9,2\n"},
        {"0 0.5\n5 1.75\n18 0.5\n", "unit: mL/s, time_unit: 50 ms, scale: 4"},
        {"Flow waveform\n" ROWS, UNITS},
        {"n/a,5\n0,2\n0.25,7\n0.9,2\n", UNITS, "wave:1: this row has numbers"},
        {"Data of patient 3\n\n0 2 # diastole\n0.25 7\n0.25 7\n0.9 2\n", UNITS},
        {"inlet 2 3 1\ntime\nq\n" ROWS, UNITS},
        {"time (s) flow_rate (mL/s)\n" ROWS},
        {"time flow\n[s] [mL s^-1]\n" ROWS},
        {"time flow\ns mL/s\n---- ----\n" ROWS},
        {"Time (s) Aortic flow rate (mL/s)\n" ROWS},
        {"#  Time (sec)   Flow (mm^3/sec)\n0 2000\n0.25 7000\n0.9 2000\n"},
        {"#\n# t\tq\n#  (ms)\t(L/min)\n#\n0\t0.12\n250\t0.42\n900\t0.12\n"},
        {"# time, flow\n# s, mL/s\n" ROWS},
        {"# time, as the ECG has it\n\ntime [s];Q [mL/s]\n0;2\n0.25;7\n0.9;2\n"},
        {"% Model: a.mph\n% Dimension: 0\n% Time (s)    intop1(w) (cm^3/s)\n" ROWS},
        {"Zeit (s);Fluss (mL/s)\n0;2\n0,25;7\n0,9;2\n"},
        {"time\uff08s\uff09,flow\uff08mL/s\uff09\n0,2\n0.25,7\n0.9,2\n"},
        {"Q(t) [mL/s],t [s]\n2,0\n7,0.25\n2,0.9\n"},
        {"t_ms,aorta_ml_per_s\n0,2\n250,7\n900,2\n", NULL, "is in ml/s, by its name"},
        {"time/s,flow in mL/s\n0,2\n0.25,7\n0.9,2\n", NULL, "by its name"},
        {"# Time is in s.\n# Flow rate [mL/s]\n" ROWS, NULL, "in s, as line 1 says"},
        {"# mean flow 5 L/min\n# units: s and mL/s\n" ROWS, NULL, "as line 2 says"},
        {"# The flow in L/min, converted\n" ROWS, UNITS, "though line 1 says L/min"},
        {"t (s),flow (a.u.)\n0,2\n0.25,7\n0.9,2\n", "unit: mL/s", "not in the file's \"a.u.\""},
        {"t (s),flow (mL/s)\n0,2\n0.25,7\n0.9,2\n", "unit: cm3/s, time_unit: sec"},
        {"t (s),p (mmHg),ICA (mL/s)\n0,80,2\n0.25,120,7\n0.9,80,2\n", NULL, "not used: \"p\""},
        {"t,ECA,ICA\n0,1,2\n0.25,3,7\n0.9,1,2\n", UNITS ", column: ica"},
        {"0 1 2\n0.25 3 7\n0.9 1 2\n", UNITS ", column: 3"},
        {"2 0\n7 0.25\n2 0.9\n", UNITS ", time_column: 2"},
        {"\"q-rfile\"\n\"Time Step\" \"q etc..\"\n(\"Time Step\" \"q\" \"flow-time\")\n"
         "1 2 0\n2 7 0.25\n3 2 0.9\n",
         UNITS, "not used: \"Time Step\""},
        {"3\n(\n(0 2)\n( 0.25 7 ) // (1 1)\n(0.9\n2)\n)\n", UNITS},
        {"/* ((9 9)) */\nFoamFile { version 2.0; }\nvalue uniform (0 0 0);\n"
         "volumetricFlowRate table ((0 2) (0.25 7) /* (0.5 1) */ (0.9 2));\n",
         UNITS},
        {"// time [s] flow [mL/s]\n((0 2) (0.25 7) (0.9 2))"},
        {"((0 (0 2 0)) (0.25 (0 7 0)) (0.9 (0 2 0)))", UNITS ", column: 3"}};
    for (const wave_file *file = files; file < files + RL_COUNT(files); file++) {
        rl_waveform wave = {0};
        rl_notes notes = {0};
        if (read_wave(*file, &wave, &notes) != RL_OK)
            fail_at(__FILE__, __LINE__, "%s, for\n%s", rl_error_message(), file->text);
        check_noted(&notes, file->words, file->text);
        CHECK(wave.count == 2);
        NEAR(wave.period, 0.9, 1e-12);
        NEAR(rl_waveform_at(&wave, 0), 2e-6, 1e-15);
        NEAR(rl_waveform_at(&wave, 0.25), 7e-6, 1e-15);
        free(wave.samples);
    }
}

TEST(a_first_row_is_a_count_only_where_it_cannot_be_a_time) {
    rl_waveform late = {0}, steady = {0};
    OK(read_wave((wave_file){"3 1\n4 5\n5 2\n6 1\n", UNITS}, &late, NULL));
    NEAR(late.period, 3, 0);
    OK(read_wave((wave_file){"2 1\n0 4\n1 4\n", UNITS}, &steady, NULL));
    NEAR(steady.mean, 4e-6, 1e-15);
    free(late.samples);
    free(steady.samples);
}

TEST(doubtful_waveforms_are_refused_with_the_remedy) {
    static const wave_file files[] = {
        {ROWS, NULL, "write flow_rate: {file: wave, unit: mL/s, time_unit: s}"},
        {ROWS, "unit: L/min, scale: -1", "{file: wave, unit: L/min, time_unit: s, scale: -1}"},
        {"# Subject A, mean 5 L/min\n# mean flow (L/min): 5\n" ROWS, "time_unit: s", "no unit"},
        {"# flow in L/min\n# then flow in mL/s\n" ROWS, "time_unit: s", "no unit"},
        {"t (s),q (L/min)\n0,2\n0.25,7\n0.9,2\n", UNITS, "in L/min, which contradicts"},
        {"t (ms),q (mL/s)\n0,2\n0.25,7\n0.9,2\n", UNITS, "in ms, which contradicts"},
        {"t,q\n0,2 L/min\n0.25,7 L/min\n0.9,2 L/min\n", UNITS, "contradicts"},
        {"t (s),u (cm/s)\n0,2\n0.25,7\n0.9,2\n", UNITS, "use the key mean_velocity"},
        {"time,velocity\n0,2\n0.25,7\n0.9,2\n", NULL, "use the key mean_velocity"},
        {"t_s,v_cm_s\n0,2\n0.25,7\n0.9,2\n", NULL, "use the key mean_velocity"},
        {"# the velocity is in cm/s\n" ROWS, NULL, "use the key mean_velocity"},
        {ROWS, "unit: m/s", "use the key mean_velocity"},
        {ROWS, "unit: -1 mL/s", "not positive"},
        {ROWS, "unit: mL/s, time_unit: Hz", "not the unit of a time"},
        {"9 4\n" ROWS, UNITS, "promises 9 rows, and 3 follow"},
        {"0 1 2\n0.25 3 7\n0.9 1 2\n", UNITS, "{file: wave, column: ...}"},
        {"a,b,c\n0,1,2\n0.25,3,7\n0.9,1,2\n", UNITS, "time_column: ...}"},
        {ROWS, UNITS ", column: 0", "from 1 to 2"},
        {ROWS, UNITS ", column: 1", "two quantities"},
        {"t,a,b\n0,1,2\n", UNITS ", column: c", "the columns are \"t\", \"a\", \"b\""},
        {"t,q,q\n0,1,2\n", UNITS, "two columns are called \"q\""},
        {"0 -\n0.1 2\n0.25 7\n0.9 2\n", UNITS, "wave:1: column 2"},
        {"0 2 end of diastole\n0.1 2\n0.25 7\n0.9 2\n", UNITS, "wave:1: this row has more"},
        {"t,q\n0,\n1,\n2,\n", UNITS, "wave:2: column \"q\": the value is missing"},
        {"t,q\ns,-\n0,2\n0.25,7\n0.9,2\n", NULL, "marks a pure number"},
        {"nan nan\n" ROWS, UNITS, "wave:1: column 1"},
        {"t (s),q (mL/s)\n#N/A,#N/A\n0,2\n0.25,7\n0.9,2\n", NULL, "wave:2:"},
        {"(\n(0 2)\n(0.25 7)\n(0.9", UNITS, "wave:4: the list"},
        {"a ((0 2) (1 3) (2 2));\nb ((0 1) (1 2) (2 1));", UNITS, "wave:2: a second list"},
        {"2\n7\n2\n", UNITS, "no row of two numbers"},
        {"\n\n", UNITS, "empty"},
        {"PK\3\4", UNITS, "save the table as CSV"}};
    for (const wave_file *file = files; file < files + RL_COUNT(files); file++) {
        rl_waveform wave = {0};
        REFUSED(read_wave(*file, &wave, NULL), file->words);
        free(wave.samples);
    }
}

typedef struct {
    const char *text, *words; /* of the file, and of a note or an error */
    const char *choices[4];
} path_file;

static rl_status read_paths(const path_file *file, rl_pathlines *paths, rl_notes *notes) {
    rl_pathline_choices choices = {0};
    for (const char *const *choice = file->choices; *choice; choice++)
        RL_TRY(rl_pathline_choose(*choice, &choices));
    return rl_pathlines_read(saved("paths", file->text), &choices, 4e-3, paths, notes);
}

TEST(each_solvers_gradient_is_read_in_its_own_order) {
    /* In a name, @ is the letter of the row, $ that of the column, and # the number of both. */
    static const struct {
        const char *name, *first, *second;
        bool transposed;
        path_file file;
    } solvers[] = {{"d@/d$ (1/s)", "uvw", "xyz"},
                   {"\u2202@/\u2202$", "uvw", "xyz"},
                   {"dU@d$", "xyz", "xyz"},
                   {"dv@_d$", "XYZ", "xyz"},
                   {"d@-velocity-d$", "xyz", "xyz"},
                   {"Velocity @.Gradient $ [ s^-1 ]", "uvw", "XYZ"},
                   {"@$", "uvw", "xyz"},
                   {"\"Gradients:#\""},
                   {"Gradient_#"},
                   {"VelocityGradient_#", .file.words = "is du/dy"},
                   {"grad(U):#", .transposed = true, .file.words = "is dv/dx"},
                   {"gradU_@$", "xyz", "xyz", true, .file.words = "OpenFOAM's order"},
                   {"grad(U)_#", .file.choices = {"gradient=grad(U)"}},
                   {"L@$", "123", "123", true, .file.choices = {"transposed_gradient=L"}}};
    for (size_t s = 0; s < RL_COUNT(solvers); s++) {
        rl_path header = {"t"}, row = {"0"};
        for (int k = 8; k >= 0; k--) {
            rl_path name = rl_path_format("%s", solvers[s].name);
            if (solvers[s].first) {
                *strchr(name.text, '@') = solvers[s].first[k / 3];
                *strchr(name.text, '$') = solvers[s].second[k % 3];
            } else {
                *strchr(name.text, '#') = (char)('0' + k);
            }
            header = rl_path_format("%s,%s", header.text, name.text);
            row = rl_path_format("%s,%d", row.text, k + 1);
        }
        const rl_path text = rl_path_format("%s\n%s\n1%s\n", header.text, row.text, row.text);
        path_file file = solvers[s].file;
        file.text = text.text;
        rl_pathlines paths = {0};
        rl_notes notes = {0};
        OK(read_paths(&file, &paths, &notes));
        check_noted(&notes, file.words, file.text);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                NEAR(paths.rows[1].gradient.row[i].at[j],
                     1 + (solvers[s].transposed ? 3 * j + i : 3 * i + j), 1e-12);
        rl_pathlines_free(&paths);
    }
}

#define TWO_PATHS "1,0,500\n1,0.5,500\n2,3,500\n2,4,500\n"

TEST(two_paths_in_shear_are_found_under_many_names) {
    static const path_file files[] = {
        {"pathline_id,t,dudy\n" TWO_PATHS},
        {"\"PathlineID\",\"IntegrationTime\",dudy\n" TWO_PATHS},
        {"particle,t,dudy\n" TWO_PATHS},
        {"ParticleID,ParticleResidenceTime s,dx-velocity-dy\n" TWO_PATHS, "by its name"},
        {"Track: Parcel Index,Track: Time (s),Track: Strain Rate (/s)\n" TWO_PATHS, "simple shear"},
        {"% Model: a\n% Index   t (s)   uy (1/s)\n1 0 500\n1 0.5 500\n2 3 500\n2 4 500\n"},
        {"id,t,shear_stress (dyn/cm2)\n1,0,20\n1,0.5,20\n2,3,20\n2,4,20\n", "viscosity of 4 mPa s"},
        {"id,t_ms,dudy\n1,0,500\n1,500,500\n2,3e3,500\n2,4e3,500\n", "is in ms"},
        {"index,id,T,t,dudy,dpdy,vorticity,Vorticity\n0,a,310,0,500\n1,a,310,0.5,500\n"
         "2,b,310,3,500\n3,b,310,4,500\n",
         "not used: \"index\", \"T\", \"dpdy\", \"vorticity\", \"Vorticity\""},
        {"Bahn,Zeit,G\n" TWO_PATHS, NULL, {"id=Bahn", "t=Zeit", "dudy=G"}},
        {"1 0 0.5\n1 500 0.5\n2 3e3 0.5\n2 4e3 0.5\n",
         NULL,
         {"id=1", "t=2 (ms)", "dudy=3 (1/ms)"}}};
    for (const path_file *file = files; file < files + RL_COUNT(files); file++) {
        rl_pathlines paths = {0};
        rl_notes notes = {0};
        OK(read_paths(file, &paths, &notes));
        check_noted(&notes, file->words, file->text);
        CHECK(paths.starts.count == 2 && paths.starts.items[1] == 2);
        NEAR(paths.rows[1].time, 0.5, 1e-12);
        NEAR(paths.rows[3].gradient.row[0].y, 500, 1e-9);
        NEAR(rl_mat3_norm(&paths.rows[3].gradient), 500, 1e-9);
        rl_pathlines_free(&paths);
    }
}

TEST(doubtful_pathlines_are_noted_or_refused) {
    static const path_file noted[] = {
        {"Bahn,t,dudy\n" TWO_PATHS, "--column id=NAME"},
        {"index,t,dudy\n0,0,5\n1,1,5\n", "not used: \"index\""},
        {"Time,ParticleAge,dudy\n2,0,5\n2,1,5\n", "no time passes"},
        {"t,duyd,dvdx\n0,5,1\n1,5,1\n", "not used: \"duyd\"", {"dudy=none"}}};
    static const path_file refused[] = {
        {"t,duyd,dvdx\n0,5,1\n", "did you mean dudy"},
        {"t,dudx,dvdy,dwdzz\n0,5,1,1\n", "did you mean dwdz"},
        {"t,Ux,Uy,Uz,vx\n0,1,2,3,4\n", "no velocity gradient"},
        {"Zeit,dudy\n0,5\n", "no column \"t\""},
        {"t,dudy,dUdY,dudy\n0,5,5,5\n", "two columns"},
        {"t,dudy\n0,5\n", "did you mean shear_rate", {"shearrate=dudy"}},
        {"t,dudy\n0,5\n", "names no column", {"id"}},
        {"t,dudy\n0,5\n", "no nine columns", {"gradient=G"}},
        {"t,a,b\n0,5,5\n", "keep one", {"dudy=a", "shear_rate=b"}}};
    for (size_t n = 0; n < RL_COUNT(noted); n++) {
        rl_pathlines paths = {0};
        rl_notes notes = {0};
        OK(read_paths(&noted[n], &paths, &notes));
        check_noted(&notes, noted[n].words, noted[n].text);
        CHECK(paths.starts.count == 1);
        rl_pathlines_free(&paths);
    }
    for (size_t n = 0; n < RL_COUNT(refused); n++) {
        rl_pathlines paths = {0};
        REFUSED(read_paths(&refused[n], &paths, NULL), refused[n].words);
        rl_pathlines_free(&paths);
    }
}

typedef struct {
    const char *text, *words; /* of the file, and of a note or an error */
    const char *unit;
    rl_position_columns columns;
} cell_file;

static rl_status read_cells(const cell_file *file, rl_listed_cells *cells, rl_notes *notes) {
    return rl_cell_csv_read(saved("cells", file->text), &file->columns,
                            file->unit ? file->unit : "", cells, notes);
}

TEST(a_cell_is_found_under_many_names) {
    static const cell_file files[] = {
        {"x (um),y (um),z (um),nx,ny,nz,kind\n1,2,3,4,5,6,red\n", "not used: \"kind\""},
        {"Normals:0,Normals:1,Normals:2,Points:0,Points:1,Points:2\n4,5,6,1,2,3\n", NULL, "um"},
        {"Position[X] (mm),Position[Y] (mm),Position[Z] (mm),axis_x,axis_y,axis_z\n"
         "1e-3,2e-3,3e-3,4,5,6\n"},
        {"x_um y_um z_um dir_x dir_y dir_z\n1 2 3 4 5 6\n", "by its name"},
        {"3 2 1 4 5 6\n", NULL, "um", {1, {"3"}, {"2"}, {"1"}, {"4"}, {"5"}, {"6"}}}};
    static const cell_file refused[] = {
        {"x,y,z\n1,2,3\n", "position_unit"},
        {"x (mm),y (mm),z (mm)\n1,2,3\n", "contradicts", "um"},
        {"x,y,height\n1,2,3\n", "no column \"z\"", "um"},
        {"x,y,z,axsi_x,axis_y,axis_z\n1,2,3,4,5,6\n", "no column \"axis_x\"", "um"},
        {"1 2 3 4\n", "columns: {x: ...}", "um"}};
    for (const cell_file *file = files; file < files + RL_COUNT(files); file++) {
        rl_listed_cells cells = {0};
        rl_notes notes = {0};
        OK(read_cells(file, &cells, &notes));
        check_noted(&notes, file->words, file->text);
        CHECK(cells.count == 1);
        NEAR(rl_norm(rl_sub(cells.items->cell.position, rl_vec(1e-6, 2e-6, 3e-6))), 0, 1e-15);
        NEAR(rl_norm(rl_sub(cells.items->cell.axis, rl_vec(4, 5, 6))), 0, 0);
        free(cells.items);
    }
    for (const cell_file *file = refused; file < refused + RL_COUNT(refused); file++) {
        rl_listed_cells cells = {0};
        REFUSED(read_cells(file, &cells, NULL), file->words);
        free(cells.items);
    }
}

#define POS_ROWS "1 9 9 0 0 0\n2 9 9 0 0 0\n3 9 9 0 0 0\n"

TEST(a_pos_file_gives_as_many_cells_as_it_counts) {
    static const struct {
        const char *text, *words;
        int count; /* -1 if it is refused */
    } files[] = {{"3\n" POS_ROWS, NULL, 3},
                 {"3 cells\n" POS_ROWS, NULL, 3},
                 {"1\n" POS_ROWS "the rest\n", "first 1 of its 4 rows", 1},
                 {"0\n" POS_ROWS, "no cells", 0},
                 {"3\n0\n" POS_ROWS, NULL, 3},
                 {"1\n2\n" POS_ROWS, "platelets", 1},
                 {"2 1\n" POS_ROWS, "platelets", 2},
                 {"4\n" POS_ROWS, "promises 4 cells and holds 3", -1},
                 {"1\n1 9 9 0\n", "a.pos:2: this row has 4 numbers", -1},
                 {POS_ROWS, "a.pos:1: this is no count", -1}};
    for (size_t n = 0; n < RL_COUNT(files); n++) {
        rl_listed_cells cells = {0};
        rl_notes notes = {0};
        const rl_status status = rl_cell_pos_read(saved("a.pos", files[n].text), &cells, &notes);
        if (files[n].count < 0) {
            REFUSED(status, files[n].words);
        } else {
            OK(status);
            check_noted(&notes, files[n].words, files[n].text);
            CHECK(cells.count == (size_t)files[n].count);
        }
        for (size_t i = 0; i < cells.count; i++)
            NEAR(cells.items[i].cell.position.x, 1e-6 * (double)(i + 1), 1e-15);
        free(cells.items);
    }
}

/* Spheres overlap by their diameter less their distance, so all pairs can be tried here. */
TEST(overlaps_are_those_of_a_search_of_all_pairs) {
    enum { COUNT = 150 };
    static rl_plan plan;
    static rl_placed_cell cells[COUNT];
    rl_entry root = {.kind = RL_MAPPING, .line = 1};
    const rl_document document = {.root = &root};
    for (int trial = 0; trial < 8; trial++) {
        rl_random random = rl_random_stream(3, (uint64_t)trial);
        plan = (rl_plan){.grid = {.spacing = 1,
                                  .size = {47, 9, 130},
                                  .periodic = {trial & 1, trial & 2, trial & 4}},
                         .placed = {cells, COUNT}};
        int expected = 0;
        for (int i = 0; i < COUNT; i++) {
            cells[i] = (rl_placed_cell){.axis = random_vector(&random), .semi_axes = {{2, 2, 2}}};
            for (int k = 0; k < 3; k++)
                cells[i].position.at[k] = uniform(&random, -0.5, plan.grid.size[k] - 0.5);
            bool met = false;
            for (int j = 0; j < i; j++)
                met = met || rl_norm(rl_grid_separation(&plan.grid, cells[i].position,
                                                        cells[j].position)) < 3;
            expected += met;
        }
        OK(rl_cell_overlaps_check(&document, &plan, NULL));
        CHECK(expected > 1 && strtol(plan.notes.text[0], NULL, 10) == expected);
    }
    cells[90].position = rl_add(cells[7].position, rl_vec(47, 0, 0));
    REFUSED(rl_cell_overlaps_check(&document, &plan, NULL), "place.7 and cells.place.90 coincide");
}

TESTS(T(one_waveform_is_read_from_every_layout),
      T(a_first_row_is_a_count_only_where_it_cannot_be_a_time),
      T(doubtful_waveforms_are_refused_with_the_remedy),
      T(each_solvers_gradient_is_read_in_its_own_order),
      T(two_paths_in_shear_are_found_under_many_names), T(doubtful_pathlines_are_noted_or_refused),
      T(a_cell_is_found_under_many_names), T(a_pos_file_gives_as_many_cells_as_it_counts),
      T(overlaps_are_those_of_a_search_of_all_pairs))
